export { wallGreen } from './green.ts';
