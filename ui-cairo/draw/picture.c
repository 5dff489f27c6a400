#include "ui-cairo/draw/picture.h"

#include "ui-cairo/draw/backdrop.h"
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/beam.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/paint/text.h"

struct picture {
	const struct view *view;
	struct canvas canvas;
	struct backdrop *backdrop;
	GPtrArray *states; /* one for each layer */
	double unit_px; /* that the sprites were drawn at */
};

struct picture *picture_create(struct view *view)
{
	struct picture *picture = g_new0(struct picture, 1);
	*picture = (struct picture){
		.view = view,
		.canvas = {NULL, typesetter_create(), sprites_create(), brushes_create()},
		.backdrop = backdrop_create(),
		.states = g_ptr_array_new(),
	};
	for (size_t i = 0; layers[i]; i++)
		g_ptr_array_add(picture->states,
				layers[i]->create ? layers[i]->create(view) : NULL);
	return picture;
}

void picture_destroy(struct picture *picture)
{
	for (size_t i = 0; layers[i]; i++) {
		if (layers[i]->destroy)
			layers[i]->destroy(picture->states->pdata[i]);
	}
	g_ptr_array_unref(picture->states);
	backdrop_destroy(picture->backdrop);
	brushes_destroy(picture->canvas.brushes);
	sprites_destroy(picture->canvas.sprites);
	typesetter_destroy(picture->canvas.typesetter);
	g_free(picture);
}

void picture_prepare(struct picture *picture)
{
	typesetter_load_fonts(picture->canvas.typesetter);
}

void picture_draw(struct picture *picture, cairo_surface_t *frame)
{
	const struct view *view = picture->view;
	struct canvas *canvas = &picture->canvas;
	if (picture->unit_px != view->layout.unit_px)
		sprites_clear(canvas->sprites);
	picture->unit_px = view->layout.unit_px;
	backdrop_draw(picture->backdrop, frame, view);
	for (size_t i = 0; layers[i]; i++) {
		canvas->cr = cairo_create(frame);
		cairo_set_matrix(canvas->cr, &view->layout.to_pixels);
		cairo_set_line_cap(canvas->cr, CAIRO_LINE_CAP_ROUND);
		cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_ROUND);
		layers[i]->draw(canvas, view, picture->states->pdata[i]);
		g_clear_pointer(&canvas->cr, cairo_destroy);
	}
	sprites_sweep(canvas->sprites);
	cairo_surface_flush(frame);
}
