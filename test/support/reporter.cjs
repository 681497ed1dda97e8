const { reporters } = require("mocha");

/** Mocha's usual report, and then one line that a CI system can read. */
module.exports = class extends reporters.Spec {
  epilogue() {
    super.epilogue();
    console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`);
  }
};
