/** This release of Flarewake. Snapshots, tables and reports record it. */
export const VERSION: string = "0.1.0";
