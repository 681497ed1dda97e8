import { guard } from "signalbox/rules";
import { catalog } from "./catalog";
import * as extension from "./main";

// The address of the rules file is in the "signalbox" block of package.json.
export const { activate, deactivate } = guard(extension, { catalog });
