// Compiled inside the example extension. Each marked line must be an error.
import { defineCatalog, type ReleaseControl } from "signalbox/rules";
import { createTestControl, overrideFeature } from "signalbox/testing";
import type * as vscode from "vscode";
import { catalog } from "./catalog";

declare const control: ReleaseControl<typeof catalog>;
const about = { description: "", maintainer: "" };

control.flag("ide.global.enable") satisfies boolean;
control.flag("hello.greeting") satisfies string;
overrideFeature(control, "shouting", true);
createTestControl(catalog).control.flag("hello.greeting") satisfies string;
defineCatalog({ toggles: { a: about, b: about, c: about, d: about, e: about } });
control.onDidChange satisfies vscode.Event<void>;
control.command("hello.open", (uri) => uri.fsPath);
control.explain("hello.greeting").value satisfies string;
control.explain("shouting").value satisfies boolean;

// @ts-expect-error a misspelt feature for a scope
control.whileEnabled(() => undefined, "shuoting");
// @ts-expect-error something that cannot be disposed
control.whileEnabled((scope) => scope.add({ stop() {} }));
// @ts-expect-error a misspelt flag
control.flag("hello.greting");
// @ts-expect-error a wrong value type
control.flag("hello.greeting") satisfies boolean;
// @ts-expect-error a misspelt feature
control.isEnabled("shuoting");
// @ts-expect-error a misspelt feature in a test
overrideFeature(control, "shuoting", true);
// @ts-expect-error an undeclared toggle
control.isFeatureActive("Anything");
// @ts-expect-error a sixth toggle
defineCatalog({ toggles: { a: about, b: about, c: about, d: about, e: about, f: about } });
// @ts-expect-error an unknown stage
defineCatalog({ features: { a: { ...about, stage: "beta", live: true } } });
