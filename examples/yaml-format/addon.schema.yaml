$schema: https://json-schema.org/draft/2020-12/schema
title: Add-on manifest
x-format: { id: addon, fileName: [addon.yml, addon.yaml], edition: 2 }
type: object
required: [name, version]
properties:
  name: { type: string, description: What the list of add-ons shows. }
  version: { type: string, description: The add-on's own version. }
  website: { type: string, format: uri, description: Where its manual is. }
  commands:
    description: The chat commands, in the order that the help lists them.
    type: object
    additionalProperties: { $ref: "#/$defs/command" }
$defs:
  command:
    description: One chat command.
    type: object
    required: [reply]
    properties:
      reply: { type: string, description: What the server answers. }
      cooldown: { type: integer, minimum: 0, maximum: 3600, default: 0, description: In seconds. }
examples:
  - { name: Greeter, version: "1.0" }
