import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import SwaggerParser from "@apidevtools/swagger-parser";
import Ajv from "ajv";
import { serve } from "./browser.js";

const server = await serve();
after(() => server.stop());

const read = path => JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"));
const fetchJson = async (path, body) => (await fetch(new URL(path, server.url), body && { method: "POST", body: JSON.stringify(body) })).json();
const withNulls = { id: null, slots: 2, model: null, rules: null, allocator: null, meta: null, delta: 0.5, ads: [{ id: "a", bid: 1, group: null, continuation: null }] };
const auctions = [withNulls, ...["search", "shop", "feed", "video"].map(name => ({ ...read(`examples/${name}.json`), $schema: undefined }))].map(auction => JSON.parse(JSON.stringify(auction)));

test("Ajv takes the auction's schema, and that takes the examples and nulls", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(read("schema/auction.schema.json"));
  for (const auction of auctions) assert.ok(validate(auction), JSON.stringify(validate.errors));
  assert.ok(!validate({ ads: [], reserv: 1 }));
});

test("the OpenAPI document is valid, and describes what is sent and returned", async () => {
  const document = await fetchJson("/openapi.json");
  await SwaggerParser.validate(structuredClone(document));
  const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(document, "api");
  const schema = name => ajv.getSchema(`api#/components/schemas/${name}`);
  for (const auction of auctions) {
    const bodies = { Auction: auction, Outcome: await fetchJson("/v1/auctions", auction), Explanation: await fetchJson("/v1/explain", auction) };
    for (const [name, body] of Object.entries(bodies)) assert.ok(schema(name)(body), JSON.stringify(schema(name).errors));
  }
  const input = read("examples/pods/openrtb.json");
  const pods = { PodInput: input, PodResult: await fetchJson("/v1/openrtb/pods", input) };
  for (const [name, body] of Object.entries(pods)) assert.ok(schema(name)(body), JSON.stringify(schema(name).errors));
  assert.ok(!schema("Auction")({ ads: [{ id: "a", bid: -1 }] }));
});
