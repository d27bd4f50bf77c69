// Every test of pages, in one Chromium.

import "./app.js";
import "./conduit.js";
import "./dom.js";
import "./faults.js";
import "./foreign.js";
import "./generated.js";
import "./http.js";
import "./live.js";
import "./outbound.js";
import "./programs.js";
import "./transport.js";
import "./watch.js";
