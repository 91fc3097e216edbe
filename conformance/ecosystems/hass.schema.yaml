title: What all integrations of Home Assistant share, after its manifest and dependency checks
type: object
required: [domain, name]
additionalProperties: false
x-order: { first: [domain, name], rest: sorted }
properties:
  domain: { type: string }
  name: { type: string }
  after_dependencies: { $ref: "#/$defs/domains", x-depends: { each: "*", optional: true } }
  codeowners: { type: array, items: { type: string } }
  dependencies: { $ref: "#/$defs/domains", x-depends: { each: "*" } }
  dhcp:
    type: array
    items:
      properties:
        hostname: { type: string, pattern: "^[^A-Z]*$" }
        macaddress: { type: string, allOf: [{ pattern: "^[^a-z]*$" }, { pattern: "\\*" }] }
  documentation:
    type: string
    x-string: url
    pattern: "^https://"
    if: { pattern: "^https://www\\.home-assistant\\.io/" }
    then: { pattern: "^https://[^/]+/integrations/" }
  integration_type: { enum: [device, entity, hardware, helper, hub, service, system, virtual] }
  iot_class: { enum: [assumed_state, calculated, cloud_polling, cloud_push, local_polling, local_push] }
  iot_standards: { type: array, items: { enum: [homekit, zigbee, zwave] } }
  issue_tracker: { type: string, x-string: url }
  quality_scale: { enum: [bronze, silver, gold, platinum, internal, legacy] }
  ssdp: { type: array, items: { type: object, minProperties: 1 } }
  supported_by: { type: string }
  version: { type: string, x-string: [semver, pep440] }
  zeroconf:
    type: array
    items:
      properties:
        type: { type: string }
        macaddress: { deprecated: true }
        manufacturer: { deprecated: true }
        model: { deprecated: true }
allOf:
  - x-reference: { from: domain, to: "@folder" }
  - x-depends: { each: supported_by }
  - x-rule: { id: listed-twice, origin: host, message: "{value} is a dependency already", help: remove it here }
    x-apart: { each: after_dependencies/*, from: dependencies/* }
  - if: { required: [integration_type], properties: { integration_type: { const: virtual } } }
    then:
      propertyNames: { enum: [domain, name, integration_type, iot_standards, supported_by] }
      oneOf: [{ required: [iot_standards] }, { required: [supported_by] }]
    else:
      required: [documentation, codeowners]
      if: { properties: { domain: { enum: [http, sun] } } }
      then: { properties: { iot_class: false } }
      else: { required: [iot_class] }
  - if: { required: [quality_scale], properties: { quality_scale: { enum: [gold, platinum] } } }
    then:
      properties: { codeowners: { minItems: 1 } }
      if: { properties: { domain: { enum: [doorbell] } } }
      then: { x-files: { match: /diagnostics.py, presence: forbidden } }
      else: { x-files: { match: /diagnostics.py, presence: required } }
$defs:
  domains: { type: array, items: { type: string } }
