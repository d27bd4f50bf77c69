// Starts a real browser. `CHROMIUM` and `FIREFOX` say where they are.

import puppeteer from "puppeteer-core";

export const launchChromium = (...args) =>
  puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    pipe: true,
    // Chromium's sandbox does not start as root. The rule keeps the browser off every network but loopback.
    args: [
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
      "--host-resolver-rules=MAP rebound.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...args,
    ],
  });

export const launchFirefox = () =>
  puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
    // It resolves no name, which keeps it off every network but loopback.
    extraPrefsFirefox: { "network.dns.disabled": true },
  });
