/** This release of Flarewake. Snapshots, tables and reports record it. */
export const VERSION: string = "0.2.0";

/** How a file that Flarewake wrote names its maker. Such a file, and no other, may be replaced. */
export const GENERATOR: string = `Flarewake ${VERSION}`;
