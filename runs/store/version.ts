import { createRequire } from 'node:module';

export const PROGRAM_VERSION = (createRequire(import.meta.url)('#package') as { version: string }).version;
