// The exported schemas in the JSON language service of VS Code.

import assert from "node:assert/strict";
import test from "node:test";
import Ajv from "ajv/dist/2020.js";
import languageService from "vscode-json-languageservice";
import { TextDocument } from "vscode-languageserver-textdocument";
import { cases, formats, plugspec } from "./cases.js";

const { DiagnosticSeverity, getLanguageService } = languageService;

for (const { id } of formats) {
  const schema = plugspec("schema", id);
  const service = getLanguageService({ schemaRequestService: async () => schema });
  service.configure({ schemas: [{ uri: `file:///${id}.schema.json`, fileMatch: ["*.json"] }] });
  const open = (text) => {
    const document = TextDocument.create("file:///manifest.json", "json", 1, text);
    return [document, service.parseJSONDocument(document)];
  };
  const validate = (text) => service.doValidation(...open(text), { schemaValidation: "error", schemaRequest: "error" });
  const errors = async (text) => (await validate(text)).filter((one) => one.severity === DiagnosticSeverity.Error);

  test(`${id}: the schema is draft-07 and loads without complaint`, async () => {
    const plain = getLanguageService({});
    assert.deepEqual(await plain.doValidation(...open(schema)), []);
    assert.deepEqual(await validate(JSON.stringify(JSON.parse(schema).defaultSnippets[0].body)), []);
  });

  test(`${id}: no valid case has an error`, async () => {
    for (const { name, text } of cases(id, "valid")) {
      assert.deepEqual(await errors(text), [], name);
    }
  });

  test(`${id}: every case that standard keywords refuse is flagged`, async (context) => {
    const accepts = new Ajv({ strict: false }).compile(JSON.parse(plugspec("schema", id, "--canonical")));
    const refused = [{ name: "nothing", text: "{}" }, ...cases(id, "invalid")].filter(
      ({ text }) => !accepts(JSON.parse(text)),
    );
    for (const { name, text } of refused) {
      assert.notDeepEqual(await errors(text), [], name);
    }
    assert.notEqual(refused.length, 0);
    context.diagnostic(`${refused.length} flagged`);
  });

  test(`${id}: keys complete and have hover text`, async () => {
    const [document, json] = open('{ "id": "a",  }');
    const { items } = await service.doComplete(document, { line: 0, character: 13 }, json);
    assert.ok(items.some((item) => item.label === "name"));
    const hover = await service.doHover(document, { line: 0, character: 4 }, json);
    assert.deepEqual(hover.contents, [JSON.parse(schema).properties.id.markdownDescription]);
  });
}
