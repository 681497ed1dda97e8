// The schemes of the read-only tabs. They are registered at the start, so that a reload restores one.
export const SCHEMA_SCHEME = "signalbox-schema";
export const RECORDS_SCHEME = "signalbox-records";
