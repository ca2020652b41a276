export const OBJECTIVES = ['capture', 'escape', 'receptors'] as const;
export type ObjectiveName = (typeof OBJECTIVES)[number];
