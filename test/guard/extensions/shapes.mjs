import { guard } from "signalbox/rules";

export const { activate, deactivate } = guard(() => import("./shapes-code.mjs"), {
  apiWhileDisabled: { greet: () => "nobody is home" },
});
