export { bulkGreen } from './bulk.ts';
