import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { wallError } from './mesh.ts';

/** What --repair does about each kind of defect. */
const REMEDIES = {
  hole: 'cap each hole',
  crowded: 'part the wall there and drop inner walls',
  pinch: 'part the wall there',
  crossing: 'keep only the outer surface',
};

/** The refusal of a wall that --repair can mend, if the wall is a mesh. Its own message is for walls that are not. */
export class Defect extends InputError {
  constructor(
    private readonly kind: keyof typeof REMEDIES,
    private readonly words: Parameters<typeof wallError>,
  ) {
    super(wallError(...words).message);
  }

  /** The refusal of a mesh, which names the option. */
  offeringRepair(): InputError {
    const [name, fault, place, cure] = this.words;
    const other = cure[0].toLowerCase() + cure.slice(1);
    return wallError(name, fault, place, `Add --repair to ${REMEDIES[this.kind]}. Or ${other}`);
  }

  /** The refusal of a mesh on which --repair was tried, with a sentence on how that ended. */
  despiteRepair(outcome: string): InputError {
    const [name, fault, place, cure] = this.words;
    return wallError(name, fault, place, `${outcome} ${cure}`);
  }
}

export const defect = (kind: keyof typeof REMEDIES, name: string, fault: string, place: Vec3, cure: string): Defect =>
  new Defect(kind, [name, fault, place, cure]);
