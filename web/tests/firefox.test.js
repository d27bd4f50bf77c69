// The main tests of pages, for `RPCC_BROWSER=firefox`.

import "./app.js";
import "./faults.js";
import "./generated.js";
