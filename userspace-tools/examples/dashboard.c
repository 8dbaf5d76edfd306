// SPDX-License-Identifier: GPL-2.0
/*
 * A touch panel with three pages, in GTK. It knows nothing of the driver. It prints the
 * number of each page that it has drawn. With --still its values change only with the page.
 */
#include <gtk/gtk.h>
#include <math.h>
#include <stdbool.h>

#define PAGES	3
#define METERS	4
#define SAMPLES	56

static const char style[] =
	"* { font: 13px 'DejaVu Sans'; color: #e8eef8; transition: none; outline: none; }\n"
	"window { background: #101828; }\n"
	".head { background-image: linear-gradient(#20386c, #182850); padding: 7px 12px; }\n"
	".head .name { font-size: 15px; font-weight: bold; }\n"
	".good { color: #40e0a0; }\n"
	".card { background: #202c44; border-radius: 8px; padding: 7px 10px; }\n"
	".dim { color: #90a0c0; font-size: 11px; }\n"
	".value { font-size: 24px; font-weight: bold; }\n"
	"button { background: #182438; border: none; border-radius: 0; box-shadow: none;\n"
	"  text-shadow: none; min-height: 26px; }\n"
	"button:checked { background: #0078f8; }\n"
	"trough { background: #303c58; border: none; min-height: 6px; min-width: 20px; }\n"
	"progress { background: #40e0a0; border: none; min-height: 6px; }\n"
	"switch { background: #303c58; border: none; color: transparent; }\n"
	"switch image { color: transparent; }\n"
	"switch:checked { background: #0078f8; }\n"
	"switch slider { background: #e8eef8; border: none; box-shadow: none; }\n";

static struct meter {
	const char *name;
	double most, value;
	GtkWidget *label, *bar;
} meters[METERS] = {
	{ "Flow, l/min", 90, 62 }, { "Pressure, bar", 9, 4.4 },
	{ "Tank, %", 99, 78 }, { "Motor, °C", 90, 41 },
};

static GtkWidget *stack;
static int page, shown = -1;
static bool still;

static GtkWidget *styled(GtkWidget *widget, const char *name)
{
	gtk_style_context_add_class(gtk_widget_get_style_context(widget), name);
	return widget;
}

static GtkWidget *add(GtkWidget *box, GtkWidget *child, bool grows)
{
	gtk_box_pack_start(GTK_BOX(box), child, grows, true, 0);
	return child;
}

static GtkWidget *add_label(GtkWidget *box, const char *text, const char *name, bool grows)
{
	GtkWidget *label = add(box, styled(gtk_label_new(text), name), grows);

	gtk_label_set_xalign(GTK_LABEL(label), 0);
	return label;
}

static GtkWidget *card(GtkOrientation orientation)
{
	return styled(gtk_box_new(orientation, 3), "card");
}

static gboolean measure(gpointer unused)
{
	for (struct meter *m = meters; m < meters + METERS; m++) {
		char text[16];

		m->value = CLAMP(m->value + m->most * g_random_double_range(-0.04, 0.04),
				 m->most / 5, m->most);
		g_snprintf(text, sizeof(text), "%.1f", m->value);
		gtk_label_set_text(GTK_LABEL(m->label), text);
		gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(m->bar), m->value / m->most);
	}
	return G_SOURCE_CONTINUE;
}

static GtkWidget *overview(void)
{
	GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 8,
				       "row-homogeneous", TRUE, "column-homogeneous", TRUE, NULL);

	for (int i = 0; i < METERS; i++) {
		GtkWidget *box = card(GTK_ORIENTATION_VERTICAL);

		add_label(box, meters[i].name, "dim", false);
		meters[i].label = add_label(box, "", "value", true);
		meters[i].bar = add(box, gtk_progress_bar_new(), false);
		gtk_grid_attach(GTK_GRID(grid), box, i % 2, i / 2, 1, 1);
	}
	return grid;
}

static gboolean draw_day(GtkWidget *area, cairo_t *cr, gpointer unused)
{
	double width = gtk_widget_get_allocated_width(area);
	double height = gtk_widget_get_allocated_height(area);

	cairo_set_source_rgb(cr, 0.19, 0.24, 0.35);
	for (int i = 0; i < 5; i++)
		cairo_rectangle(cr, 0, floor(i * (height - 1) / 4), width, 1);
	cairo_fill(cr);
	for (int i = 0; i <= SAMPLES; i++)
		cairo_line_to(cr, i * width / SAMPLES,
			      height * (0.5 - 0.25 * sin(i / 7.0) - 0.1 * sin(i / 1.7)));
	cairo_set_source_rgb(cr, 0.25, 0.88, 0.63);
	cairo_stroke_preserve(cr);
	cairo_line_to(cr, width, height);
	cairo_line_to(cr, 0, height);
	cairo_set_source_rgba(cr, 0.25, 0.88, 0.63, 0.15);
	cairo_fill(cr);
	return FALSE;
}

static GtkWidget *history(void)
{
	GtkWidget *box = card(GTK_ORIENTATION_VERTICAL);

	add_label(box, "Flow yesterday, l/min", "dim", false);
	g_signal_connect(add(box, gtk_drawing_area_new(), true), "draw", G_CALLBACK(draw_day),
			 NULL);
	return box;
}

static GtkWidget *settings(void)
{
	static const char *const names[] = {
		"Main pump", "Dosing valve", "Night mode", "Alarm on low tank",
	};
	GtkWidget *list = gtk_box_new(GTK_ORIENTATION_VERTICAL, 5);

	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		GtkWidget *row = add(list, card(GTK_ORIENTATION_HORIZONTAL), true);

		add_label(row, names[i], "name", true);
		add(row, g_object_new(GTK_TYPE_SWITCH, "active", i != 2, "valign", GTK_ALIGN_CENTER,
				      NULL), false);
	}
	return list;
}

static void choose_page(GtkToggleButton *tab, gpointer child)
{
	if (!gtk_toggle_button_get_active(tab))
		return;
	gtk_stack_set_visible_child(GTK_STACK(stack), child);
	gtk_container_child_get(GTK_CONTAINER(stack), child, "position", &page, NULL);
	if (still)
		measure(NULL);
}

static gboolean announce(GtkWidget *window, cairo_t *cr, gpointer unused)
{
	if (page != shown)
		g_print("%d\n", page);
	shown = page;
	return FALSE;
}

static void add_pages(GtkWidget *column)
{
	static const char *const names[PAGES] = { "Overview", "History", "Settings" };
	GtkWidget *pages[PAGES] = { overview(), history(), settings() }, *tabs, *tab = NULL;

	stack = add(column, g_object_new(GTK_TYPE_STACK, "margin", 8, NULL), true);
	tabs = add(column, g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL), false);
	for (int i = 0; i < PAGES; i++) {
		gtk_container_add(GTK_CONTAINER(stack), pages[i]);
		tab = gtk_radio_button_new_with_label_from_widget(GTK_RADIO_BUTTON(tab), names[i]);
		gtk_toggle_button_set_mode(GTK_TOGGLE_BUTTON(tab), FALSE);
		g_signal_connect(add(tabs, tab, true), "toggled", G_CALLBACK(choose_page),
				 pages[i]);
	}
}

int main(int argc, char **argv)
{
	GtkWidget *window, *column, *head;
	GtkCssProvider *css;
	GdkRectangle screen;

	gtk_init(&argc, &argv);
	still = argc > 1 && !strcmp(argv[1], "--still");
	g_random_set_seed(1);
	g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-xft-rgba",
		     "none", NULL);
	css = gtk_css_provider_new();
	gtk_css_provider_load_from_data(css, style, -1, NULL);
	gtk_style_context_add_provider_for_screen(gdk_screen_get_default(), GTK_STYLE_PROVIDER(css),
						  GTK_STYLE_PROVIDER_PRIORITY_USER);

	window = g_object_new(GTK_TYPE_WINDOW, "decorated", FALSE, NULL);
	gdk_monitor_get_geometry(gdk_display_get_monitor(gdk_display_get_default(), 0), &screen);
	gtk_window_set_default_size(GTK_WINDOW(window), screen.width, screen.height);
	column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
	gtk_container_add(GTK_CONTAINER(window), column);
	head = add(column, styled(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0), "head"), false);
	add_label(head, "Pump station 4", "name", true);
	add_label(head, "● Running", "good", false);
	add_pages(column);

	measure(NULL);
	if (!still)
		g_timeout_add(1000, measure, NULL);
	g_signal_connect_after(window, "draw", G_CALLBACK(announce), NULL);
	g_signal_connect(window, "destroy", gtk_main_quit, NULL);
	gtk_widget_show_all(window);
	gtk_main();
	return 0;
}
