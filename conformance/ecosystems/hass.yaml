settings:
  schemas: { core/*/manifest.json: hass-core.schema.yaml, custom/*/manifest.json: hass-custom.schema.yaml }
  registry: [core, custom]
path: core/lamp/manifest.json
manifest:
  domain: lamp
  name: Lamp
  after_dependencies: [cloud]
  codeowners: ["@lamps"]
  dependencies: [http]
  dhcp: [{ hostname: lamp-*, macaddress: 00AB* }]
  documentation: https://www.home-assistant.io/integrations/lamp
  integration_type: device
  iot_class: local_push
  issue_tracker: https://example.com/issues
  quality_scale: gold
  ssdp: [{ modelName: Lamp }]
  zeroconf: [{ type: _lamp._tcp.local. }]
files:
  diagnostics.py: ""
  ../http/manifest.json: { domain: http, name: HTTP, codeowners: [], documentation: "https://example.com" }
  ../bulb/manifest.json: { domain: bulb, name: Bulb, integration_type: virtual, supported_by: http }
  ../../custom/fan/manifest.json:
    { domain: fan, name: Fan, codeowners: [], dependencies: [http], documentation: "https://example.com", iot_class: local_push, version: 2026.3b1 }
rules:
  - { rule: The syntax is JSON, write: { manifest.json: "{" }, finds: error syntax }
  - { rule: There are a domain and a name, set: { /name: null }, finds: error required }
  - { rule: There are docs and owners, set: { /documentation: null }, finds: error required }
  - { rule: No other key is taken, set: { /zoo: 1 }, finds: error forbidden }
  - { rule: Each key has a type, set: { /name: 1 }, finds: error type }
  - { rule: The kind is a known one, set: { /integration_type: gadget }, finds: error enum }
  - rule: A virtual integration has few keys
    write: { ../bulb/manifest.json: { domain: bulb, name: Bulb, codeowners: [], integration_type: virtual, supported_by: http } }
    finds: error enum
  - rule: It has standards or a supporter
    write: { ../bulb/manifest.json: { domain: bulb, name: Bulb, integration_type: virtual, iot_standards: [zwave], supported_by: http } }
    finds: error shape
    passes: { write: { ../bulb/manifest.json: { domain: bulb, name: Bulb, integration_type: virtual, iot_standards: [zwave] } } }
  - { rule: A host's name has no capitals, set: { /dhcp/0/hostname: Lamp-* }, finds: error pattern }
  - { rule: A hardware address has only capitals, set: { /dhcp/0/macaddress: 00ab* }, finds: error pattern }
  - { rule: It has a star, set: { /dhcp/0/macaddress: 00AB }, finds: error pattern }
  - { rule: Three keys of discovery are on their way out, set: { /zeroconf/0/model: a }, finds: warning deprecated-key }
  - { rule: An SSDP matcher says something, set: { /ssdp/0/modelName: null }, finds: error length }
  - { rule: Docs on the project's site have one place, set: { /documentation: "https://www.home-assistant.io/lamp" }, finds: error pattern }
  - { rule: The tracker is a URL, set: { /issue_tracker: issues }, finds: error string-format }
  - { rule: The quality is a known one, set: { /quality_scale: tin }, finds: error enum }
  - { rule: The connectivity is a known one, set: { /iot_class: wired }, finds: error enum }
  - { rule: All but the listed domains state it, set: { /iot_class: null }, finds: error required }
  - rule: High quality has an owner
    set: { /codeowners: [] }
    finds: error length
    passes: { set: { /codeowners: [], /quality_scale: bronze } }
  - { rule: Only a third party states a version, set: { /zeroconf: null, /version: 1.0.0 }, finds: error forbidden }
  - rule: That version follows a known scheme
    path: custom/lamp/manifest.json
    write: { ../http/manifest.json: null, ../bulb/manifest.json: null }
    set: { /dependencies: null, /zeroconf: null, /version: latest }
    run: check custom/lamp
    finds: error string-format
  - rule: High quality has diagnostics
    write: { diagnostics.py: null }
    finds: error missing-file
    passes: { set: { /quality_scale: silver }, write: { diagnostics.py: null } }
  - { rule: The domain is the folder's name, set: { /domain: light }, finds: error enum }
  - rule: A third party should not take a built-in domain
    path: core/fan/manifest.json
    set: { /domain: fan }
    run: check
    finds: warning repeated-id
    passes: { run: check }
  - rule: A supporter exists
    write: { ../bulb/manifest.json: { domain: bulb, name: Bulb, integration_type: virtual, supported_by: socket } }
    finds: error missing-dependency
  - { rule: Each dependency exists, set: { /dependencies: [socket] }, finds: error missing-dependency }
  - { rule: None leads back, set: { /dependencies: [lamp] }, finds: error dependency-cycle }
  - { rule: None is in both lists, set: { /dependencies: [bulb, http], /after_dependencies: [http] }, finds: error hass/listed-twice }
  - { rule: The keys have an order, set: { /iot_standards: [] }, finds: error key-order }
  - rule: An exempt integration has no diagnostics
    path: core/doorbell/manifest.json
    set: { /domain: doorbell }
    finds: error forbidden-file
    passes: { path: core/doorbell/manifest.json, set: { /domain: doorbell }, write: { diagnostics.py: null } }
