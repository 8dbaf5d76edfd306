// SPDX-License-Identifier: GPL-2.0
/* Every command in the datasheets. The eDIPTFT70 is assumed to know the 57's. */
#include <linux/export.h>

#include "syntax.h"

#define TFT43	BIT(EDIP_TFT43)
#define LABEL	BIT(EDIP_LABEL20)
#define LARGE	(BIT(EDIP_TFT57) | BIT(EDIP_TFT70))
#define TFT	(BIT(EDIP_TFT32) | TFT43 | LARGE)
#define ALL	(TFT | LABEL)

#define SCREEN	EDIP_USES_SCREEN
#define GPIO	EDIP_USES_GPIO
#define KEYPAD	EDIP_USES_KEYPAD
#define LIGHT	EDIP_USES_LIGHT
#define ADC	EDIP_USES_ADC
#define EEPROM	EDIP_USES_EEPROM
#define LINK	EDIP_USES_LINK
#define MACRO	EDIP_RUNS_MACRO

#define SINCE(tft43, tft32) { [EDIP_TFT43] = (tft43), [EDIP_TFT32] = (tft32) }

const struct edip_syntax edip_syntax_table[] = {
	/* What the planner sends comes first, since the search is linear */
	{ "UL", "xyg", TFT, SCREEN },
	{ "RC", "rxy", TFT, SCREEN },
	{ "RF", "rb", ALL, SCREEN },
	{ "FU", "bb", ALL, SCREEN },
	{ "FP", "bbbb", TFT, SCREEN },
	{ "GP", "xy", ALL, SCREEN },
	{ "GD", "xyxy", ALL, SCREEN },

	/* Replies, waiting and power */
	{ "SB", "B", ALL },
	{ "SV", "", ALL },
	{ "SJ", "", ALL },
	{ "SI", "", ALL },
	{ "ST", "b", TFT, SCREEN, SINCE(15, 12) },
	{ "X", "b", ALL, SCREEN },
	{ "KA", "b", ALL, LINK },
	{ "PD", "b", LABEL, LINK },
	{ "PM", "bbb", LABEL, LINK },
	{ "PZ", "bbb", LABEL },

	/* Terminal */
	{ "FT", "bb", TFT, SCREEN },
	{ "TW", "bbbbb", TFT, SCREEN },
	{ "TP", "bb", ALL, SCREEN },
	{ "TC", "b", TFT, SCREEN },
	{ "TS", "", ALL, SCREEN },
	{ "TR", "", ALL, SCREEN },
	{ "TA", "", ALL, SCREEN },
	{ "TE", "", ALL, SCREEN },
	{ "TV", "", ALL, SCREEN },
	{ "TJ", "", ALL, SCREEN },
	{ "TI", "", ALL, SCREEN },
	{ "TQ", "", TFT, SCREEN },

	/* Display */
	{ "FD", "bb", TFT, SCREEN },
	{ "DO", "b", TFT43 | LABEL, SCREEN },
	{ "DL", "", ALL, SCREEN },
	{ "DS", "", TFT, SCREEN },
	{ "DF", "b", ALL, SCREEN },
	{ "DI", "", ALL, SCREEN },
	{ "DU", "", LABEL, SCREEN },
	{ "DZ", "bb", LABEL, SCREEN },
	{ "DE", "", LABEL, LINK },
	{ "DA", "", LABEL, LINK },

	/* Text */
	{ "FZ", "bb", ALL, SCREEN },
	{ "ZF", "b", ALL, SCREEN },
	{ "ZZ", "bb", ALL, SCREEN },
	{ "ZY", "bb", TFT, SCREEN },
	{ "ZY", "b", LABEL, SCREEN },
	{ "ZJ", "b", ALL, SCREEN },
	{ "ZW", "b", ALL, SCREEN },
	{ "ZL", "xys", ALL, SCREEN },
	{ "ZC", "xys", ALL, SCREEN },
	{ "ZR", "xys", ALL, SCREEN },
	{ "ZB", "rbs", TFT, SCREEN, SINCE(12, 0) },
	{ "ZT", "s", ALL, SCREEN },

	/* Lines */
	{ "FG", "bb", TFT, SCREEN },
	{ "FG", "b", LABEL, SCREEN },
	{ "GR", "r", ALL, SCREEN },
	{ "GW", "xy", ALL, SCREEN },
	{ "GZ", "bb", ALL, SCREEN },
	{ "GM", "b", TFT, SCREEN },
	{ "GS", "xy", TFT, SCREEN, SINCE(15, 12) },
	{ "GX", "bY", TFT, SCREEN, SINCE(15, 12) },
	{ "GY", "bX", TFT, SCREEN, SINCE(15, 12) },

	/* Areas */
	{ "RL", "r", ALL, SCREEN },
	{ "RS", "r", TFT, SCREEN },
	{ "RI", "r", ALL, SCREEN },
	{ "FM", "bb", ALL, SCREEN },
	{ "RM", "rb", ALL, SCREEN },
	{ "RO", "rb", ALL, SCREEN },
	{ "FR", "bbb", TFT, SCREEN },
	{ "FR", "bb", LABEL, SCREEN },
	{ "RE", "bb", TFT, SCREEN },
	{ "RR", "r", TFT, SCREEN },
	{ "RR", "rb", LABEL, SCREEN },

	/* Images. The eLABEL's ESC UL is missing because its length cannot be known. */
	{ "UZ", "bb", ALL, SCREEN },
	{ "UW", "b", ALL, SCREEN },
	{ "UX", "b", TFT, SCREEN },
	{ "UT", "b", TFT, SCREEN },
	{ "UI", "xyb", ALL, SCREEN },
	{ "UR", "", TFT, 0, SINCE(15, 12) },
	{ "UH", "r", ALL },

	/* Animations */
	{ "FW", "bb", TFT, SCREEN },
	{ "WZ", "bb", TFT, SCREEN },
	{ "WW", "b", TFT, SCREEN },
	{ "WX", "b", TFT, SCREEN },
	{ "WT", "b", TFT, SCREEN },
	{ "WI", "xybb", TFT, SCREEN },
	{ "WD", "bxybbb", TFT, SCREEN },
	{ "WY", "bb", TFT, SCREEN },
	{ "WC", "bb", TFT, SCREEN },
	{ "WN", "b", TFT, SCREEN },
	{ "WP", "b", TFT, SCREEN },
	{ "WF", "bb", TFT, SCREEN },
	{ "WM", "bb", TFT, SCREEN },
	{ "WL", "b", TFT, SCREEN },

	/* Clipboard and off-screen layer */
	{ "CB", "", LARGE | LABEL, SCREEN },
	{ "CS", "r", LARGE | LABEL, SCREEN },
	{ "CR", "", LARGE | LABEL, SCREEN },
	{ "CK", "xy", LARGE | LABEL, SCREEN },
	{ "CL", "xyg", LARGE, SCREEN },
	{ "CI", "xyb", LARGE, SCREEN },
	{ "CF", "xybb", LARGE, SCREEN },
	{ "CU", "b", LARGE, SCREEN },
	{ "CP", "rxy", LARGE, SCREEN },
	{ "CC", "rxy", LARGE, SCREEN },
	{ "CA", "rxy", LARGE, SCREEN },
	{ "CT", "b", LARGE, SCREEN },
	{ "CW", "bb", LARGE, SCREEN },

	/* Bargraphs */
	{ "FB", "bbb", TFT, SCREEN },
	{ "BM", "b", TFT, SCREEN },
	{ "BE", "b", TFT, SCREEN },
	{ "BB", "b", TFT, SCREEN },
	{ "BR", "brbbb", TFT, SCREEN },
	{ "BL", "brbbb", TFT, SCREEN },
	{ "BO", "brbbb", TFT, SCREEN },
	{ "BU", "brbbb", TFT, SCREEN },
	{ "BA", "bb", TFT, SCREEN },
	{ "BN", "b", TFT, SCREEN },
	{ "BS", "b", TFT, SCREEN },
	{ "BD", "bb", TFT, SCREEN },
	{ "FX", "bb", TFT, SCREEN },
	{ "BF", "b", TFT, SCREEN },
	{ "BZ", "bb", TFT, SCREEN },
	{ "BY", "bb", TFT, SCREEN },
	{ "BW", "b", TFT, SCREEN },
	{ "BX", "bxys", TFT, SCREEN },

	/* Instruments */
	{ "IP", "bxybbbb", TFT, SCREEN, SINCE(14, 0) },
	{ "IA", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "IN", "b", TFT, SCREEN, SINCE(14, 0) },
	{ "IS", "b", TFT, SCREEN, SINCE(14, 0) },
	{ "ID", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "FI", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "IF", "b", TFT, SCREEN, SINCE(14, 0) },
	{ "IZ", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "IY", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "IW", "b", TFT, SCREEN, SINCE(14, 0) },
	{ "IX", "bxys", TFT, SCREEN, SINCE(14, 0) },

	/* Analogue inputs */
	{ "V@", "bw", TFT, EEPROM },
	{ "VA", "b", TFT, ADC },
	{ "VD", "b", TFT },
	{ "VK", "bbbb", TFT },
	{ "VM", "bb", TFT, 0, SINCE(11, 0) },
	{ "VB", "bb", TFT, SCREEN },
	{ "V+", "bb", TFT, SCREEN, SINCE(14, 0) },
	{ "VR", "b", TFT, SCREEN },
	{ "FV", "bbb", TFT, SCREEN },
	{ "VF", "bb", TFT, SCREEN },
	{ "VZ", "bbb", TFT, SCREEN },
	{ "VY", "bbb", TFT, SCREEN },
	{ "VW", "bb", TFT, SCREEN },
	{ "VE", "bs", TFT },
	{ "VS", "b", TFT },
	{ "VT", "b", TFT, SCREEN },
	{ "VG", "bxy", TFT, SCREEN },

	/* Macros */
	{ "MN", "b", ALL, MACRO },
	{ "MT", "b", TFT, MACRO },
	{ "MP", "b", TFT, MACRO },
	{ "MB", "b", TFT, MACRO },
	{ "MX", "b", TFT, MACRO },
	{ "MC", "b", TFT, MACRO },
	{ "MV", "b", TFT, MACRO },
	{ "MM", "b", LARGE, MACRO },
	{ "ML", "cbb", TFT },
	{ "MU", "cbb", TFT },
	{ "MK", "b", TFT },
	{ "MW", "", TFT },
	{ "MR", "", TFT },
	{ "MG", "bb", TFT, SCREEN },
	{ "ME", "bbb", TFT, SCREEN },
	{ "MA", "bbb", TFT, SCREEN },
	{ "MJ", "bbb", TFT, SCREEN },
	{ "MD", "bbbbb", TFT, SCREEN },
	{ "MZ", "bb", TFT, SCREEN },
	{ "MS", "b", TFT, SCREEN },

	/* Backlight */
	{ "YH", "b", TFT, LIGHT },
	{ "YN", "", TFT, LIGHT },
	{ "YP", "", TFT, LIGHT },
	{ "YZ", "b", TFT, LIGHT },
	{ "YL", "b", TFT, LIGHT },
	{ "YB", "b", TFT, LIGHT },
	{ "Y+", "b", TFT, LIGHT, SINCE(14, 0) },
	{ "Y@", "", TFT, EEPROM },

	/* Ports */
	{ "YW", "bb", TFT, GPIO | KEYPAD },
	{ "YR", "b", TFT },
	{ "YA", "b", TFT, GPIO },
	{ "YI", "b", TFT, GPIO },
	{ "YM", "bbb", TFT, GPIO | KEYPAD },
	{ "YD", "bbb", TFT, 0, SINCE(11, 0) },
	{ "YX", "bb", TFT, 0, SINCE(11, 0) },
	{ "YE", "bbb", TFT, GPIO, SINCE(14, 0) },

	/* Sound */
	{ "YS", "b", ALL },
	{ "YV", "bbbb", LARGE },
	{ "YQ", "z", LARGE },
	{ "YT", "s", LARGE },
	{ "Y-", "bb", LARGE },

	/* Touch */
	{ "FE", "bbbbbb", TFT, SCREEN },
	{ "AE", "bb", TFT, SCREEN },
	{ "FC", "bbbb", TFT, SCREEN },
	{ "AC", "bbbb", TFT, SCREEN },
	{ "AR", "b", TFT, SCREEN },
	{ "FA", "bb", TFT, SCREEN },
	{ "AF", "b", TFT, SCREEN },
	{ "AZ", "bb", TFT, SCREEN },
	{ "AY", "bb", TFT, SCREEN },
	{ "AW", "b", TFT, SCREEN },
	{ "AO", "bb", TFT, SCREEN },
	{ "AT", "rbbs", TFT, SCREEN },
	{ "AU", "xybbs", TFT, SCREEN },
	{ "AK", "rbbs", TFT, SCREEN },
	{ "AJ", "xybbs", TFT, SCREEN },
	{ "AD", "rbb", TFT, SCREEN },
	{ "AH", "r", TFT, SCREEN },
	{ "AB", "b", TFT, SCREEN },
	{ "AA", "b", TFT, SCREEN },
	{ "AI", "b", TFT, SCREEN },
	{ "AS", "b", TFT, SCREEN },
	{ "AQ", "b", TFT, SCREEN },
	{ "AN", "b", TFT, SCREEN },
	{ "AP", "bb", TFT, SCREEN },
	{ "AX", "b", TFT, SCREEN },
	{ "AG", "b", TFT, SCREEN },
	{ "AL", "bb", TFT, SCREEN },
	{ "AV", "xyb", TFT, SCREEN },
	{ "A+", "b", TFT, SCREEN, SINCE(14, 0) },
	{ "A@", "", TFT, SCREEN | EEPROM },
	{ "AM", "rbbbs", LARGE, SCREEN },
	{ "A*", "b", LARGE, SCREEN },
	{ "A-", "bbb", LARGE, SCREEN },

	/* Menus */
	{ "FN", "bbb", LARGE, SCREEN },
	{ "NF", "b", LARGE, SCREEN },
	{ "NZ", "bb", LARGE, SCREEN },
	{ "NY", "bb", LARGE, SCREEN },
	{ "NW", "b", LARGE, SCREEN },
	{ "NT", "b", LARGE, SCREEN },
	{ "ND", "xybs", LARGE, SCREEN },
	{ "NN", "", LARGE, SCREEN },
	{ "NP", "", LARGE, SCREEN },
	{ "NS", "", LARGE, SCREEN },
	{ "NM", "b", LARGE, SCREEN },
	{ "NA", "", LARGE, SCREEN },

	/* Edit boxes */
	{ "FQ", "bbb", LARGE, SCREEN },
	{ "FH", "bbbb", LARGE, SCREEN },
	{ "EO", "bbbb", LARGE, SCREEN },
	{ "EF", "b", LARGE, SCREEN },
	{ "EE", "b", LARGE, SCREEN },
	{ "EH", "b", LARGE, SCREEN },
	{ "EL", "bbrs", LARGE, SCREEN },
	{ "EC", "bbrs", LARGE, SCREEN },
	{ "ER", "bbrs", LARGE, SCREEN },
	{ "ED", "bb", LARGE, SCREEN },
	{ "ET", "bbb", LARGE, SCREEN },
	{ "EP", "bb", LARGE, SCREEN },
	{ "EA", "b", LARGE, SCREEN },
	{ "EG", "b", LARGE, SCREEN },
	{ "EB", "b", LARGE, SCREEN },
	{ "ES", "s", LARGE, SCREEN },

	/* Touch keyboard */
	{ "FK", "bbbbbb", LARGE, SCREEN },
	{ "FS", "bbbbbb", LARGE, SCREEN },
	{ "KE", "bb", LARGE, SCREEN },
	{ "FF", "bb", LARGE, SCREEN },
	{ "FY", "bb", LARGE, SCREEN },
	{ "KF", "bbbb", LARGE, SCREEN },
	{ "KL", "bs", LARGE, SCREEN },
	{ "KO", "bb", LARGE, SCREEN },
	{ "KB", "bs", LARGE, SCREEN },
	{ "KP", "rb", LARGE, SCREEN },
	{ "KS", "bb", LARGE, SCREEN },
	{ "KD", "b", LARGE, SCREEN },
	{ "KH", "bb", LARGE, SCREEN },
	{ "KM", "bb", LARGE, SCREEN },

	{ }
};

/**
 * edip_syntax_find - look up a command
 * @dialect: the module's model and firmware
 * @op: the command's letters, as EDIP_OP() joins them
 *
 * Return: the command, or NULL if this module does not know it.
 */
const struct edip_syntax *edip_syntax_find(const struct edip_dialect *dialect, u16 op)
{
	enum edip_model_id id = dialect->model->id;

	for (int i = 0; i < EDIP_MAX_AVOIDED && dialect->avoided[i]; i++)
		if (dialect->avoided[i] == op)
			return NULL;
	for (const struct edip_syntax *s = edip_syntax_table; s->name[0]; s++)
		if (EDIP_OP(s->name[0], s->name[1]) == op && (s->models & BIT(id)))
			return dialect->version >= s->since[id] ? s : NULL;
	return NULL;
}
EXPORT_SYMBOL_GPL(edip_syntax_find);
