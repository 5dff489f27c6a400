/* The field is a square, 0..1 with y downward, and the table is round. The square is bent to fill
 * the table, so its four borders are the four quarters of the rim. */
#pragma once

struct place {
	double x;
	double y;
};

struct place place_on_table(struct place in_field);

/* A place beyond the rim is taken to the rim. */
struct place place_in_field(struct place on_table);
