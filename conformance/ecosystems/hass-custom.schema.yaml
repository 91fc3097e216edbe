title: An integration from a third party
x-format: { id: hass, fileName: manifest.json, idKey: domain, versionKey: version }
$ref: hass.schema.yaml
required: [version]
