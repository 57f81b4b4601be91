import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { after, test } from "node:test";
import { launch, serve, settled } from "./browser.js";

const [server, browser] = await Promise.all([serve(), launch()]);
after(async () => { await browser.close(); server.stop(); });

/** Opens the page, and fails the test if it throws or asks for anything from elsewhere. */
async function open(t, { width = 1280, url = server.url } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 800 } }), trouble = [];
  page.on("pageerror", error => trouble.push(error.message));
  page.on("request", request => request.url().startsWith(url) || trouble.push(request.url()));
  t.after(async () => { await page.close(); assert.deepEqual(trouble, []); });
  await page.goto(url);
  await settled(page);
  return page;
}

const slate = (page, name) => page.locator(`#${name} .slot`).evaluateAll(slots => slots.map(slot => slot.dataset.ad ?? "-").join(" "));

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await settled(page);
}

async function paste(page, text) {
  await page.locator("details").evaluate(details => { details.open = true; });
  await page.locator("#json").fill(typeof text === "string" ? text : JSON.stringify(text));
  await page.locator("#load").click();
  await settled(page);
}

test("it opens on the ranked slate beside the best one, with attention fading", async t => {
  const page = await open(t);
  assert.equal(await slate(page, "ranked"), "atlantic-air budget-wings coastal-jet harbour-hotel");
  assert.equal(await slate(page, "best"), "atlantic-air harbour-hotel budget-wings coastal-jet");
  assert.match(await page.locator("#summary").innerText(), /Welfare \+\d+\.\d%[^]*0\.4871[^]*Revenue/);
  assert.deepEqual(await page.locator("#ranked .slot").evaluateAll(slots => slots.map(slot => Math.round(parseFloat(slot.style.getPropertyValue("--attention"))))), [100, 34, 12, 20]);
});

test("bids, factors, the window and the empty slot each change the outcome", async t => {
  const page = await open(t), seen = new Set([await page.locator("#summary").innerText()]);
  const changed = async () => { const size = seen.size; assert.equal(seen.add(await page.locator("#summary").innerText()).size, size + 1); };
  await type(page, "Bid of airport-cars", "20");
  assert.match(await slate(page, "best"), /^airport-cars/);
  await changed();
  await type(page, "Factor from car-hire to airline", "0.1");
  await changed();
  await type(page, "Factor from car-hire to hotel", "0.1");
  await changed();
  await type(page, "Window", "1");
  await changed();
  await page.getByLabel("An empty slot").selectOption("resets");
  await settled(page);
  assert.match(await slate(page, "best"), /^airport-cars - /);
});

test("every example runs", async t => {
  const page = await open(t);
  for (const [example, first] of [["shop", "burr-grinder"], ["shop-page", ""], ["feed", "puzzle-game -"], ["video", "suv-15"]]) {
    await page.locator("#example").selectOption(example);
    await settled(page);
    assert.ok((await slate(page, "best")).startsWith(first));
    assert.equal(await page.locator("#plots svg").count(), 2);
  }
});

test("a grid is drawn in its rows, with a picked tile's effects on those around it", async t => {
  const page = await open(t);
  const rowLengths = () => page.locator("#best li").evaluateAll(tiles =>
    [...Map.groupBy(tiles, tile => tile.getBoundingClientRect().top).values()].map(row => row.length).join(" "));
  const effects = () => page.locator("#best .effect").evaluateAll(labels => labels.map(label => label.textContent));
  const ads = [["a", 4, "x"], ["b", 3, "x"], ["c", 2, "y"], ["d", 1, "z"]].map(([id, bid, group], place) => ({ id, bid, group, quality: 0.1, slots: [place + 1] }));
  await paste(page, { slots: 5, ads, model: { type: "neighbours", columns: 2, sameGroup: 0.9, groups: [{ from: "x", to: "y", factor: 1.5 }] } });
  assert.equal(await rowLengths(), "2 2 1");
  await page.locator("#best [data-ad=a]").click();
  await settled(page);
  assert.deepEqual(await effects(), ["", "−10% clicks", "+50% clicks", "", ""]);
  assert.match(await page.locator("#reasons").innerText(), /× 0\.9 \(b in slot 2\)[^]*raises the clicks of c in slot 3 by 50%/);
  assert.equal(await page.getByLabel("Factor from x to x", { exact: true }).inputValue(), "0.9");

  await type(page, "Factor from x to z", "2");
  await type(page, "Tiles in a row", "3");
  assert.equal(await rowLengths(), "3 2");
  assert.deepEqual(await effects(), ["", "−10% clicks", "", "+100% clicks", ""]);
});

test("the shop's grids show a product once, until the rule is switched off", async t => {
  const page = await open(t, { width: 360 });
  const repeats = async () => {
    const ids = await page.locator("#best .slot b, #best .result span").allInnerTexts();
    return ids.length - new Set(ids).size;
  };
  for (const example of ["shop-desktop", "shop-phone"]) {
    await page.locator("#example").selectOption(example);
    await settled(page);
    assert.equal(await repeats(), 0);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
  await page.getByLabel("Show a product once").uncheck();
  await settled(page);
  assert.ok(await repeats() > 0);
});

test("an error stands beside its field until it is mended", async t => {
  const page = await open(t);
  for (const [label, wrong, message, right] of [["Bid of coastal-jet", "-1", /0 or more/, "2"], ["Bid of coastal-jet", "", /must be a finite number/, "2"], ["Factor from hotel to airline", "1.5", /from 0 to 1/, "1"]]) {
    const field = page.getByLabel(label, { exact: true }), error = page.locator(`#${await field.getAttribute("aria-describedby")}`);
    await type(page, label, wrong);
    assert.match(await error.innerText(), message);
    assert.equal(await field.getAttribute("aria-invalid"), "true");
    await type(page, label, right);
    assert.equal(await error.innerText(), "");
  }
});

test("a loser is explained from the keyboard, with plots", async t => {
  const page = await open(t);
  for (let presses = 0; await page.evaluate(() => document.activeElement.dataset.ad) !== "old-town-rooms"; presses++) {
    assert.ok(presses < 80);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await settled(page);
  assert.match(await page.locator("#detail").innerText(), /Why old-town-rooms is not in the best slate[^]*would get clicks from a bid of \d/);
  assert.match(await page.locator("#plots .curve").first().getAttribute("d"), /^M.*H.*V/);
  assert.equal(await page.evaluate(() => document.activeElement.getAttribute("aria-pressed")), "true");
});

test("a pasted auction runs, and its ids stay text", async t => {
  const page = await open(t), id = '<img src=x onerror="throw 1">&ad=';
  await paste(page, { Slots: 2, ADS: [{ ID: id, bid: "2" }, { id: 7, Bid: 1 }], model: { type: "AD-AD", matrix: [[0, 0.5], [0.2, 0]] } });
  assert.equal(await slate(page, "best"), `${id} 7`);
  await page.locator("#best .slot").first().click();
  await settled(page);
  assert.ok((await page.locator("#detail-title").innerText()).includes(id));
  assert.equal(await page.locator("img").count(), 0);
  await type(page, `Factor from ${id} to 7`, "0");
  assert.match(await page.locator("#summary").innerText(), /2 → 2 a page/);
});

test("what is wrong with pasted text is said beside it", async t => {
  const page = await open(t);
  for (const [text, message] of [["{oops", /JSON/], ["null", /list of ads/], ['{"slots":1,"ads":[],"reserv":1}', /did you mean 'reserve'/]]) {
    await paste(page, text);
    assert.match(await page.locator("#json-error").innerText(), message);
    assert.equal(await page.locator("#json").inputValue(), text);
  }
});

test("it fits a narrow screen", async t => {
  const page = await open(t, { width: 340 });
  await paste(page, { slots: 2, ads: [{ id: "x".repeat(200), bid: 1 }], model: { type: "ad-ad" } });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("it asks for the key where the server has one", async t => {
  const guarded = await serve("secret");
  t.after(guarded.stop);
  const page = await open(t, guarded);
  for (const [key, slots] of [["wrong", 0], ["secret", 4]]) {
    await page.locator("#key").fill(key);
    await page.keyboard.press("Enter");
    await settled(page);
    assert.equal(await page.locator("#best .slot").count(), slots);
  }
  assert.ok(await page.locator("#key-form").isHidden());
});

test("warnings show as text, and go when their cause does", async t => {
  const page = await open(t);
  const auction = advertiser => ({ slots: 1, ads: [{ id: "a", bid: 2, advertiser: "<b>Acme" }, { id: "b", bid: 1, advertiser }] });
  await paste(page, auction("<b>acme"));
  assert.match(await page.locator("#warnings").innerText(), /'<b>Acme' and '<b>acme' look alike/);
  await paste(page, auction("Zenith"));
  assert.equal(await page.locator("#warnings").isVisible(), false);
});

test("a shop page shows its organic results, and its rules and values can be changed", async t => {
  const page = await open(t);
  await page.locator("#example").selectOption("shop-page");
  await settled(page);
  assert.equal(await page.locator("#best li").count(), 16);
  assert.match(await page.locator("#summary").innerText(), /Score[^]*Organic value lost/);
  await type(page, "Slots for ads", "2, 0");
  assert.equal(await page.getByLabel("Slots for ads").getAttribute("aria-invalid"), "true");
  await type(page, "Slots for ads", "2");
  assert.match(await page.locator("#best li").nth(1).innerText(), /2\. \S+[^]*click, at/);
  await type(page, "Value of road-glide", "1000");
  assert.equal(await slate(page, "best"), "");
});

test("reserves, advertisers and durations have fields", async t => {
  const page = await open(t);
  await paste(page, { slots: [1, 0.5], ads: [{ id: "a", bid: 3 }, { id: "b", bid: 2 }, { id: "c", bid: 1 }] });
  await page.getByLabel("All fields").check();
  for (const [label, text, shown] of [
    ["Advertiser of a", "007", "a b"], ["Advertiser of b", "007", "a b"], ["Ads per advertiser", "1", "a c"], ["Reserve of a", "4", "b c"],
    ["Duration of b", "30", "b c"], ["Total duration", "20", "c -"], ["Reserve", "1.5", "- -"], ["Reserve", "", "c -"],
  ]) {
    await type(page, label, text);
    assert.equal(await slate(page, "best"), shown, label);
  }
});

test("many ads can be searched and sorted, and no quality is clipped", async t => {
  const page = await open(t);
  const listed = () => page.locator("#bids .pick").allInnerTexts();
  await paste(page, { slots: 2, ads: Array.from({ length: 250 }, (_, i) => ({ id: `a${i}`, bid: i, quality: 0.0123456789 })) });
  assert.ok(await page.getByLabel("Quality of a0").evaluate(input => input.scrollWidth <= input.clientWidth));
  await page.locator("#sort-bid").click();
  assert.equal((await listed())[0], "a249");
  await page.getByLabel("Find an ad").fill("A10");
  assert.deepEqual((await listed()).slice(-2), ["a100", "a10"]);
  await type(page, "Bid of a10", "999");
  assert.match(await slate(page, "best"), /a10\b/);
});

test("it shows the values of the server's model file", async t => {
  const modelled = await serve("", "--model", fileURLToPath(new URL("../Spillover.Tests/Stored/v1/ad-ad.model.json", import.meta.url)));
  t.after(modelled.stop);
  const page = await open(t, modelled);
  await paste(page, { ads: [{ id: "a0", bid: 1 }, { id: "a1", bid: 2 }] });
  assert.match(await page.getByLabel("Quality of a0").inputValue(), /^0\.\d/);
  assert.ok(await page.locator("#factors input").count() > 0);
});

test("the best slate can be priced by GSP", async t => {
  const page = await open(t);
  const [before, revenue] = [await slate(page, "best"), await page.locator("#summary").innerText()];
  await page.locator("#pricing").selectOption("gsp");
  await settled(page);
  assert.equal(await slate(page, "best"), before);
  assert.notEqual(await page.locator("#summary").innerText(), revenue);
  assert.match(await page.locator("#reasons").innerText(), /the least that keeps this slate/);
});
