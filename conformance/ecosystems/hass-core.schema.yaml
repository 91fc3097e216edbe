title: An integration that ships with Home Assistant
x-format: { id: hass, fileName: manifest.json, idKey: domain, versionKey: version }
$ref: hass.schema.yaml
properties: { version: false }
