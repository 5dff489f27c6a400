/* The kernel of our FIR low-passes. */
#pragma once

#include <math.h>

/* The impulse response `time` from its centre, in units of its zero crossings, under a window that
 * is close to Kaiser's and ends at `half_width`. The stop band is some 75 dB down. */
static inline double windowed_sinc(double time, double half_width)
{
	double share = time / half_width;
	if (fabs(share) >= 1)
		return 0;
	double window = exp(7.5 * (sqrt(1 - share * share) - 1));
	return time == 0 ? 1 : window * sin(M_PI * time) / (M_PI * time);
}
