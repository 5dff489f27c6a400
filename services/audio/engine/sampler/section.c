#include "audio/engine/sampler/section.h"

struct section section_filter(enum bank_filter type, float cutoff, float q)
{
	float damping = 1 / q;
	struct svf svf = svf_design(cutoff, damping);
	switch (type) {
	case BANK_FILTER_LOW:
		return (struct section){svf, 0, 0, 1};
	case BANK_FILTER_HIGH:
		return (struct section){svf, 1, -damping, -1};
	case BANK_FILTER_BAND:
		return (struct section){svf, 0, damping, 0};
	case BANK_FILTER_NOTCH:
		return (struct section){svf, 1, -damping, 0};
	default:
		return SECTION_THROUGH;
	}
}

/* At a damping of 2 both poles coincide, and band + low has a zero that cancels one. */
struct section section_one_pole(enum bank_filter type, float cutoff)
{
	struct svf svf = svf_design(cutoff, 2);
	if (type == BANK_FILTER_LOW)
		return (struct section){svf, 0, 1, 1};
	if (type == BANK_FILTER_HIGH)
		return (struct section){svf, 1, -1, -1};
	return section_filter(type, cutoff, 0.5F);
}

struct section section_bell(float centre, float q, float gain_db)
{
	float root = powf(10, gain_db / 40);
	float damping = 1 / (q * root);
	return (struct section){svf_design(centre, damping), 1, damping * (root * root - 1), 0};
}

struct section section_shelf(bool high, float corner, float q, float gain_db)
{
	float root = powf(10, gain_db / 40);
	float gain = root * root;
	float warped = tanf((float)M_PI * fminf(corner, SVF_HIGHEST_CUTOFF));
	warped = high ? warped * sqrtf(root) : warped / sqrtf(root);
	struct svf svf = svf_design(atanf(warped) / (float)M_PI, 1 / q);
	return high ? (struct section){svf, gain, (1 - root) * root / q, 1 - gain}
		    : (struct section){svf, 1, (root - 1) / q, gain - 1};
}
