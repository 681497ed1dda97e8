import { guard } from "signalbox/rules";
import * as extension from "./unguarded.mjs";

export const { activate, deactivate } = guard(extension);
