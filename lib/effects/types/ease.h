#pragma once

/* Takes 0 to 1 onto itself, and starts and ends slowly. */
static inline float ease(float x)
{
	return x * x * (3 - 2 * x);
}
