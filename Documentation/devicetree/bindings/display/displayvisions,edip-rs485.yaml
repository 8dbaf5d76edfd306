# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/displayvisions,edip-rs485.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Display Visions eDIP modules on an RS-485 line

maintainers:
  - edip maintainers <maintainers@edip.invalid>

description:
  Several modules share one UART, each at its own address. Avoid address 7 on a
  line with others; that module listens after a reset without being selected.
  The UART's own node sets its RS-485 mode, if the transceiver needs that.

properties:
  compatible:
    const: displayvisions,edip-rs485

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400]
    default: 115200

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

patternProperties:
  "^([a-z]+-)?display@[0-9a-f]{1,2}$":
    type: object
    $ref: displayvisions,edip.yaml#
    required:
      - reg

required:
  - compatible
  - "#address-cells"
  - "#size-cells"

additionalProperties: false

examples:
  - |
    serial {
        displays {
            compatible = "displayvisions,edip-rs485";
            #address-cells = <1>;
            #size-cells = <0>;

            display@1 {
                compatible = "displayvisions,ediptft43";
                reg = <1>;
            };

            display@2 {
                compatible = "displayvisions,ediptft32";
                reg = <2>;
            };
        };
    };
