// Starts the built command on a free loopback port, and the Chromium that is on the PATH or named by CHROMIUM.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export async function serve(key = "", ...options) {
  const command = fileURLToPath(new URL("../../artifacts/bin/Spillover.Cli/release/Spillover.Cli.dll", import.meta.url));
  const server = spawn("dotnet", [command, "serve", "--urls", "http://127.0.0.1:0", "--time-limit-ms", "5000", ...options], { env: { ...process.env, SPILLOVER_API_KEY: key } });
  const [line] = await once(server.stderr, "data");
  return { url: String(line).trim().split(" ").at(-1), stop: () => server.kill() };
}

// With FIREFOX set to the path of one, the tests drive that instead.
export const launch = () => process.env.FIREFOX ? firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX }) : chromium.launch({
  executablePath: process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map(folder => join(folder, "chromium")).find(existsSync),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});

/** Resolves once the page has drawn the answer to its last change. */
export const settled = page => page.waitForSelector("body:not([aria-busy]) :is(#bids table, #key-form:not([hidden]))", { state: "attached" });
