// The main tests of pages, for `RPCC_BROWSER=firefox`.

import "./app.js";
import "./faults.js";
import "./foreign.js";
import "./generated.js";
