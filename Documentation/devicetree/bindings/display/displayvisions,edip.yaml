# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/displayvisions,edip.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Display Visions (ELECTRONIC ASSEMBLY) eDIP serial display modules

maintainers:
  - edip maintainers <maintainers@edip.invalid>

description:
  A display with its own controller, on a UART, an RS-485 line, SPI or I2C.
  The TFT models also have a backlight, eight outputs, eight inputs, two
  analogue inputs and an optional touch panel, none of which needs a property.

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - $ref: /schemas/input/touchscreen/touchscreen.yaml#
  - if:
      properties:
        compatible:
          contains:
            const: displayvisions,elabel20
    then:
      properties:
        current-speed:
          enum: [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200]
        gpio-controller: false
        keypad,num-columns: false
        displayvisions,failsafe-macro: false
        displayvisions,force-touch: false
        displayvisions,output-timeout-ms: false
        displayvisions,safe-outputs: false
        displayvisions,shift-registers: false
    else:
      properties:
        current-speed:
          enum: [2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400]
        displayvisions,dither: false
        displayvisions,power-down-mode: false
        displayvisions,turbo: false

properties:
  compatible:
    enum:
      - displayvisions,ediptft32
      - displayvisions,ediptft43
      - displayvisions,ediptft57
      - displayvisions,ediptft70
      - displayvisions,elabel20

  reg:
    description:
      The SPI chip select, the I2C address (0x6f with the pins open), or the
      address on an RS-485 line.
    maxItems: 1

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      On a UART, the rate that the BAUD pins select. The default is that of open
      pins, 115200, or 38400 on the eLABEL20.

  spi-max-frequency:
    description:
      The driver takes 200 kHz at most, unless the controller cannot run so
      slowly. Then it takes up to 3 MHz on a TFT, and pauses between bytes.

  spi-cpha: true
  spi-cpol: true

  interrupts:
    description: The SBUF pin, which is low while the module has data.
    maxItems: 1

  reset-gpios:
    description:
      The RESET pin, active low. It must be open drain, since it has a pull-up to
      the module's supply. It is pulsed only if the module is stuck, since that
      clears the outputs.
    maxItems: 1

  vdd-supply: true

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Degrees that the panel is mounted counter-clockwise. The picture and touch
      are turned to make up for it.
    enum: [0, 90, 180, 270]

  default-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 100
    default: 100

  keypad,num-rows:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Outputs that scan the keypad, from MO1 (OUT8) on. With none, the keys are
      wired to ground and are row 0 of the keymap.
    maximum: 8

  keypad,num-columns:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Inputs that read the keypad, from MI1 (IN8) on.
    minimum: 1
    maximum: 8

  linux,keymap:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: As in matrix-keymap.yaml.
    minItems: 1
    maxItems: 64

  debounce-delay-ms:
    default: 30

  displayvisions,key-release:
    type: boolean
    description:
      Matrix macro 0 in the module's flash sends ESC M 1 0, so a key is down
      until it is released.

  autorepeat:
    type: boolean
    description: A key that is held repeats.

  displayvisions,safe-outputs:
    $ref: /schemas/types.yaml#/definitions/uint32-matrix
    description:
      Outputs, each with the level that it takes while nobody is in control of it.
    minItems: 1
    maxItems: 264
    items:
      items:
        - description: The GPIO line.
          maximum: 271
        - description: Its level at the pin.
          maximum: 1

  displayvisions,output-timeout-ms:
    description:
      An output in displayvisions,safe-outputs takes its safe level unless it is
      written again within this time.
    minimum: 1
    maximum: 86400000

  displayvisions,failsafe-macro:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      A normal macro in the module's flash, which the module runs when the host
      has fallen silent.
    items:
      - description: The macro's number.
        maximum: 255
      - description: The silence in milliseconds, rounded up to tenths of a second.
        minimum: 500
        maximum: 25500

  gpio-controller:
    description:
      Lines 0 to 7 are OUT1 to OUT8, 8 to 15 are IN1 to IN8, and those from 16 on
      are the shift registers' outputs.

  "#gpio-cells":
    const: 2

  gpio-line-names:
    minItems: 1
    maxItems: 272

  "#io-channel-cells":
    const: 1

  displayvisions,shift-registers:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The number of 74HC4094 chips in a chain on OUT1 to OUT3. The eDIPTFT43
      drives them only from firmware 1.4 on.
    maximum: 32

  displayvisions,lsb-first:
    type: boolean
    description:
      The DORD pin is open. Unlike spi-lsb-first, this also works with SPI
      controllers that cannot send the least significant bit first.

  displayvisions,force-touch:
    type: boolean
    description:
      The module has a touch panel, although it does not report one. That may be
      so with a capacitive panel.

  displayvisions,touch-beep:
    type: boolean
    description: The module beeps at each touch.

  displayvisions,native-screen:
    type: boolean
    description:
      The module's flash holds a macro project that draws the screen. The screen,
      its macros and the backlight are left as they are until user space asks.

  displayvisions,turbo:
    type: boolean
    description: The TURBO pin is low, for 100 kHz instead of 38 kHz on SPI or I2C.

  displayvisions,dither:
    type: boolean
    description: Shades between the four greys are dithered instead of rounded.

  displayvisions,power-down-mode:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      What powers down while the picture stands. 0 is nothing, 1 the controller,
      and 2 also the paper, whose next refresh then takes longer.
    maximum: 2
    default: 1

dependencies:
  keypad,num-rows: ["keypad,num-columns"]
  keypad,num-columns: ["linux,keymap"]
  displayvisions,key-release: ["keypad,num-columns"]
  displayvisions,output-timeout-ms: ["displayvisions,safe-outputs"]
  gpio-controller: ["#gpio-cells"]

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/input/input.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    serial {
        display {
            compatible = "displayvisions,ediptft43";
            current-speed = <230400>;
            interrupts = <5 IRQ_TYPE_LEVEL_LOW>;
            reset-gpios = <&gpio 6 (GPIO_ACTIVE_LOW | GPIO_OPEN_DRAIN)>;
            rotation = <90>;
            keypad,num-rows = <1>;
            keypad,num-columns = <2>;
            linux,keymap = <MATRIX_KEY(0, 0, KEY_UP)>, <MATRIX_KEY(0, 1, KEY_DOWN)>;
            displayvisions,key-release;
            autorepeat;
            displayvisions,safe-outputs = <0 0>, <1 1>;
            displayvisions,output-timeout-ms = <5000>;
            displayvisions,failsafe-macro = <1 2000>;
            gpio-controller;
            #gpio-cells = <2>;
        };
    };

  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "displayvisions,elabel20";
            reg = <0>;
            spi-max-frequency = <100000>;
            spi-cpol;
            spi-cpha;
            displayvisions,lsb-first;
            displayvisions,turbo;
        };
    };
