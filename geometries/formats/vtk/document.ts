import { SaxesParser } from 'saxes';
import { InputError } from '../../../core/errors.ts';
import { decodeText } from '../../text/file.ts';
import { CUT_OFF } from '../records/records.ts';

export interface XmlNode {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlNode[];
  text: string;
}

export interface VtkDocument {
  readonly root: XmlNode;
  /** What follows the underscore in AppendedData. */
  readonly appended?: { readonly bytes: Buffer; readonly isRaw: boolean };
}

/** A file has a few dozen tags for each piece. */
const MOST_TAGS = 500_000;

function parseXml(text: string, file: string): XmlNode {
  const open: XmlNode[] = [{ name: '', attributes: {}, children: [], text: '' }];
  const parser = new SaxesParser();
  let tags = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++tags > MOST_TAGS) throw new InputError(`${file} has over ${MOST_TAGS} XML tags. Save it in fewer pieces.`);
    const node = { name, attributes, children: [], text: '' };
    open.at(-1)!.children.push(node);
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (content) => (open.at(-1)!.text += content));
  parser.on('error', ({ message }) => {
    throw new InputError(`${file} is not well-formed XML, at line ${message.slice(0, 200)} ${CUT_OFF}`);
  });
  parser.write(text.trimStart()).close();
  return open[0].children[0];
}

/** Raw appended data is not XML, so it is cut off before the rest is parsed. */
export function parseDocument(bytes: Buffer, file: string): VtkDocument {
  const at = bytes.indexOf('<AppendedData');
  if (at < 0) return { root: parseXml(decodeText(bytes, file), file) };
  const tag = /^<AppendedData([^>]*)>\s*_/.exec(bytes.toString('latin1', at, at + 1000));
  if (!tag) throw new InputError(`${file}: the appended data does not start with "_". ${CUT_OFF}`);
  return {
    root: parseXml(`${decodeText(bytes.subarray(0, at), file)}</VTKFile>`, file),
    appended: { bytes: bytes.subarray(at + tag[0].length), isRaw: /encoding\s*=\s*["']raw/.test(tag[1]) },
  };
}
