// The built site, served from a folder on this machine's loopback, and Chromium to open it with.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = "/a/course/week%203/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

const BROWSER = process.env.CHROMIUM ?? process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

if (!BROWSER && process.env.CI) throw new Error("chromium is not on the PATH");
export const skip = !BROWSER && "chromium is not on the PATH";

export async function startSite() {
  const server = createServer(async ({ url }, response) => {
    const name = url.startsWith(FOLDER) ? url.slice(FOLDER.length) || "index.html" : "missing";
    const body = await readFile(join(ROOT, "web/dist", name)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const address = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  const browser = await chromium.launch({ executablePath: BROWSER });
  return {
    address,
    /** A new tab. `faults` gathers its errors, its dialogs, and what it asks of any other place. */
    async open(state = "", options = {}) {
      const page = await (await browser.newContext(options)).newPage();
      page.faults = [];
      page.on("pageerror", (error) => page.faults.push(String(error)));
      page.on("console", (message) => message.type() === "error" && page.faults.push(message.text()));
      page.on("dialog", (dialog) => page.faults.push(dialog.message()) && dialog.dismiss());
      page.on("request", (request) => request.url().replace(/^blob:.*/, address).startsWith(address) || page.faults.push(request.url()));
      page.setDefaultTimeout(40_000);
      await page.goto(`${address}index.html${typeof state === "string" ? state : link(state)}`);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** A link as an author would write it by hand. */
export function link(parts) {
  return "#" + Object.entries(parts).map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&");
}

/** The text of a panel's output, once no run is due. */
export async function settled(page, id = "result") {
  return page.locator(`#${id}[aria-busy=false]:not(:empty)`).innerText();
}

export async function downloaded(page, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: label, exact: true }).click()]);
  return readFile(await download.path(), "utf8");
}

export async function retype(page, editor, text) {
  await page.locator(`#${editor} .cm-content`).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function textOf(page, editor) {
  return (await page.locator(`#${editor} .cm-line`).allTextContents()).join("\n");
}
