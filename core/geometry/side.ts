/** The side of the wall on which the molecule diffuses. */
export type Side = 'interior' | 'exterior';
