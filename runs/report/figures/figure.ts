import type { Markup } from '../markup.ts';

export interface Figure {
  /** Of its file, without folder or extension. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly svg: Markup;
  /** It takes the page's whole width. */
  readonly wide?: boolean;
}
