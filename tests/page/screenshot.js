// Takes the README's picture of the page.
import { fileURLToPath } from "node:url";
import { launch, serve, settled } from "./browser.js";

const [server, browser] = await Promise.all([serve(), launch()]);
const page = await browser.newPage({ viewport: { width: 1280, height: 600 } });
await page.goto(server.url);
await settled(page);
await page.screenshot({ path: fileURLToPath(new URL("../../docs/page.png", import.meta.url)), fullPage: true });
await browser.close();
server.stop();
