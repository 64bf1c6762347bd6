// `pack.mjs` fills these in.
declare const MODULE_IN_BASE64: string;
declare const PACKAGE_VERSION: string;
declare const OHM_GRAMMAR: string;
