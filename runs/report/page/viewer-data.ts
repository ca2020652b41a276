import type { Report } from '../content/report.ts';
import { Markup } from '../markup.ts';
import type { Mesh, Packed, PackedScene, Scene, View, ViewerData } from '../picture/scene.ts';

const base64 = (array: Float32Array | Uint32Array): string =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');

const arraysOf = ({ vertices, triangles }: Mesh): Packed<Mesh> => ({
  vertices: base64(vertices),
  triangles: base64(triangles),
});

const pack = (scene: Scene): PackedScene => ({
  ...scene,
  ...arraysOf(scene),
  levels: scene.levels && base64(scene.levels),
  layers: scene.layers.map((layer) => ({ ...layer, ...arraysOf(layer) })),
});

/** JSON that is safe inside a script element. Groups that share a scene share its arrays. */
export function viewerData({ groups, firstGroup = 0 }: Report, home: View): Markup {
  const scenes = [...new Set(groups.map(({ scene }) => scene))];
  const data: ViewerData = {
    scenes: scenes.map(pack),
    groups: groups.map((group) => ({ ...group, scene: scenes.indexOf(group.scene) })),
    firstGroup,
    home,
  };
  return new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'));
}
