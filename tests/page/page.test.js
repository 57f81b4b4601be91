import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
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

  // All at once, as a paste is. In Firefox, fill would type it letter by letter.
  await page.locator("#json").evaluate((box, value) => {
    box.value = value;
    box.dispatchEvent(new Event("input"));
  }, typeof text === "string" ? text : JSON.stringify(text));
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
  for (const [text, message] of [["{oops", /JSON/], ["null", /must be an auction/], ['{"slots":1,"ads":[],"reserv":1}', /did you mean 'reserve'/]]) {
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

const example = name => JSON.parse(readFileSync(new URL(`../../examples/${name}.json`, import.meta.url), "utf8"));
const run = async (auction, url = server.url) => (await fetch(`${url}/v1/auctions`, { method: "POST", body: JSON.stringify(auction) })).json();
const withBids = (auction, bidOf) => ({ ...auction, ads: auction.ads.map(ad => ({ ...ad, bid: bidOf(ad) ?? ad.bid })) });
const adsOf = outcome => outcome.slots.map(slot => slot.ad);

/** Whether a user sees it: it is in the window, and nothing covers or clips it. */
const isInView = locator => locator.evaluate(element => {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  return [left + 2, right - 2].every(x => element.contains(document.elementFromPoint(x, (top + bottom) / 2)));
});

async function reasonsOf(page, id) {
  await page.locator(`#bids [data-ad="${id}"]`).click();
  await settled(page);
  return page.locator("#reasons").innerText();
}

for (const width of [1280, 390]) {
  test(`an error is in view at ${width} px, and leads to its field`, async t => {
    const page = await open(t, { width });
    const ads = Array.from({ length: 250 }, (_, i) => ({ id: `a${i}`, bid: i === 30 ? -2.4 : 1, duration: i === 230 ? -1 : 5 }));
    await paste(page, { slots: 2, ads });
    for (const [path, label] of [["ads[30].bid", "Bid of a30"], ["ads[230].duration", "Duration of a230"]]) {
      const message = page.locator("#problem button", { hasText: path });
      assert.ok(await isInView(message));
      await message.click();
      assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), label);
      assert.ok(await isInView(page.getByLabel(label, { exact: true })));
    }
  });
}

test("each sentence that names a bid holds when that bid is run", async t => {
  const page = await open(t), checked = new Set();
  const search = withBids(example("search"), ad => Math.round(1000 * ad.bid));
  for (const auction of [search, example("video"), example("shop-page")].flatMap(each => [each, { ...each, pricing: "gsp" }])) {
    await paste(page, auction);
    const outcome = await run(auction), priceOf = ad => outcome.slots.find(slot => slot.ad === ad.id)?.price;
    const loser = auction.ads.find(ad => priceOf(ad) === undefined);
    for (const ad of [...auction.ads.filter(priceOf).slice(0, 2), loser]) {
      const text = await reasonsOf(page, ad.id), least = /from a bid of (\S+)\.$/m.exec(text)?.[1];
      const reserveOf = other => other.reserve ?? auction.reserve ?? 0;
      const isLowered = other => other.bid >= reserveOf(other) && (other.id === ad.id || text.includes(`all of ${other.advertiser}'s`));
      const at = async bidOf => run(withBids(auction, other => isLowered(other) ? bidOf(other) : undefined));
      if (least) {
        assert.ok(adsOf(await run(withBids(auction, other => other === ad ? least : undefined))).includes(ad.id), text);
        checked.add("least");
      } else if (/the slate would be/.test(text)) {
        const lowered = await at(reserveOf);
        assert.equal(Number(/worth (\S+) instead/.exec(text)[1].replaceAll(",", "")), Number((lowered.score ?? lowered.welfare).toPrecision(4)), text);
        checked.add(/all of/.test(text) ? "vcg of several" : "vcg");
      } else if (/the least that keeps/.test(text)) {
        const share = (Number(/pays (\S+) a/.exec(text)[1]) - reserveOf(ad)) / (ad.bid - reserveOf(ad));
        const atShare = async by => adsOf(await at(other => reserveOf(other) + share * by * (other.bid - reserveOf(other))));
        assert.deepEqual(await atShare(1.001), adsOf(outcome), text);
        assert.notDeepEqual(await atShare(0.999), adsOf(outcome), text);
        checked.add(/all of/.test(text) ? "gsp of several" : "gsp");
      }
    }
  }
  assert.equal(checked.size, 5);
});

test("money keeps its digits, and bids without qualities are for a view", async t => {
  const page = await open(t);
  await paste(page, { slots: 1, ads: [{ id: "a", bid: 125.49 }, { id: "b", bid: 125.46 }] });
  assert.match(await reasonsOf(page, "a"), /It bid 125\.49 and pays 125\.46 a view/);
  assert.match(await page.locator("#bids caption").innerText(), /for a view/);
});

test("what is pasted or copied has the prices that the page shows", async t => {
  const page = await open(t);
  await paste(page, { ...example("search"), pricing: "gsp" });
  assert.equal(await page.locator("#pricing").inputValue(), "gsp");
  await page.locator("#pricing").selectOption("first-price");
  await settled(page);
  const copied = await run(JSON.parse(await page.locator("#json").inputValue()));
  assert.equal(copied.pricing, "first-price");
  assert.ok((await page.locator("#best li").first().innerText()).includes(`at ${copied.slots[0].price} each`));
});

test("what the model file gave is shown as it was used, and marked", async t => {
  const file = join(mkdtempSync(join(tmpdir(), "page-")), "model.json");
  t.after(() => rmSync(dirname(file), { recursive: true }));
  const model = { type: "ad-ad", window: 1, default: 0.9, adAboveResult: 0.6 };
  writeFileSync(file, JSON.stringify({ version: 2, slots: [1, 0.5, 0.4], adSlots: [1], model, fallbacks: [{ qualityScale: 0.5 }] }));
  const modelled = await serve("", "--model", file);
  t.after(modelled.stop);
  const page = await open(t, modelled), field = label => page.getByLabel(label, { exact: true });
  await paste(page, { ads: [{ id: "a", bid: 2, quality: 0.2, group: "x" }], organic: [{ id: "r", quality: 0.2, value: 0.1, group: "x" }] });
  for (const [label, value] of [["Quality of a", "0.1"], ["Slots for ads", "1"], ["Factor from x to x (results)", "0.6"], ["Factor from x to x", "0.9"]])
    assert.deepEqual([await field(label).inputValue(), await field(label).getAttribute("title")], [value, "From the server's model file"]);
  assert.match(await page.locator("#best li").first().innerText(), /10% click/);
  await type(page, "Window", "");
  assert.equal(await field("Window").getAttribute("placeholder"), "1");
  assert.equal(await field("Bid of a").getAttribute("title"), "");
});

test("text is read as the command reads it, from the box or from a file", async t => {
  const page = await open(t), text = '{"slots":1, /* a comment */ "ads":[{"id":120210987654321987,"bid":1}]}';
  await paste(page, text);
  assert.equal(await slate(page, "best"), "120210987654321987");
  await paste(page, '{"slots":1,"ads":[{"id":"a","bid":1,"bid":5}]}');
  assert.match(await page.locator("#problem").innerText(), /given twice/);
  await page.locator("#file").setInputFiles({ name: "a.json", mimeType: "application/json", buffer: Buffer.from(`\uFEFF${text.replace("1202", "9")}`, "utf16le") });
  await page.locator("#best [data-ad='910987654321987']").waitFor();
});

test("no state goes stale: a pick, a draft, the menu or a request that hangs", async t => {
  const page = await open(t);
  await paste(page, { slots: 1, ads: [{ id: "a", bid: -1 }] });
  await page.locator("#best .slot").first().click();
  await type(page, "Bid of a", "1");
  assert.deepEqual([await slate(page, "best"), await page.locator("#problem").isHidden()], ["a", true]);

  await page.locator("#example").selectOption("video");
  await settled(page);
  await page.locator("#json").fill("{broken");
  await type(page, "Bid of suv-15", "77");
  await page.goto(`${server.url}/rules.json`);
  await page.goBack();
  await page.reload();
  await settled(page);
  const values = await Promise.all([page.locator("#example"), page.locator("#json"), page.getByLabel("Bid of suv-15")].map(each => each.inputValue()));
  assert.deepEqual(values, ["video", "{broken", "77"]);

  await page.route("**/v1/explain", () => {});
  await page.getByLabel("Bid of suv-15").fill("78");
  await page.locator("#waiting").waitFor({ state: "visible" });
});

test("the paste box, a video's durations and a phone's slate are at hand", async t => {
  const page = await open(t);
  assert.ok(await isInView(page.locator("#paste")) && await isInView(page.locator("#open")));
  await page.locator("#example").selectOption("video");
  await settled(page);
  assert.ok(await isInView(page.getByLabel("Duration of suv-15")));
  const phone = await open(t, { width: 390 });
  await type(phone, "Bid of airport-cars", "20");
  assert.ok(await isInView(phone.locator("#brief")));
  assert.match(await phone.locator("#brief").innerText(), /^The best slate: airport-cars at/);
});
