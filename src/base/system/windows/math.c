// These take the place of the C library's functions when the program is linked.
//
// Windows's and MinGW's often differ from glibc's in the last digit, and near a multiple of pi/2 in
// most digits. glibc's nearly always give the double that is nearest to the true value. So do
// these, by working with the 64 bits of a long double.
#include <math.h>

static const long double quarter_turn = 1.57079632679489661923132169163975144L;

// Takes whole quarter turns out of an angle, and returns how many, modulo 4. pi/2 is in three
// parts, of which the first two are short enough to be multiplied exactly.
static unsigned reduce(double angle, long double *rest) {
    static const long double parts[] = {0xC90FDAA2p-31L, 0x2168C234p-63L, 0xC4C6628B80DC1CD1p-127L};
    long double turns = fabs(angle) < 0x1p31 ? rintl(angle / quarter_turn) : 0;
    *rest = turns == 0 ? angle : angle - turns * parts[0] - turns * parts[1] - turns * parts[2];
    return (unsigned)(int)turns % 4;
}

static double sine_after_turns(unsigned turns, long double rest) {
    long double sine = turns % 2 ? cosl(rest) : sinl(rest);
    return (double)(turns % 4 < 2 ? sine : -sine);
}

// The compiler calls this for a sin and a cos of the same angle.
void sincos(double angle, double *sine, double *cosine) {
    long double rest;
    unsigned turns = reduce(angle, &rest);
    *sine = sine_after_turns(turns, rest);
    *cosine = sine_after_turns(turns + 1, rest);
}

double sin(double angle) {
    long double rest;
    unsigned turns = reduce(angle, &rest);
    return sine_after_turns(turns, rest);
}

double cos(double angle) {
    long double rest;
    unsigned turns = reduce(angle, &rest);
    return sine_after_turns(turns + 1, rest);
}

double tan(double angle) {
    long double rest;
    return (double)(reduce(angle, &rest) % 2 ? -1 / tanl(rest) : tanl(rest));
}

double atan2(double y, double x) {
    return (double)atan2l(y, x);
}

double asin(double sine) {
    return (double)atan2l(sine, sqrtl((1.0L - sine) * (1.0L + sine)));
}

double acos(double cosine) {
    return (double)atan2l(sqrtl((1.0L - cosine) * (1.0L + cosine)), cosine);
}

double hypot(double x, double y) {
    if (isinf(x) || isinf(y))
        return INFINITY;
    return (double)sqrtl((long double)x * x + (long double)y * y);
}

double log10(double number) {
    return (double)log10l(number);
}

// A whole exponent is done by multiplying, which is exact for the powers of ten up to 27.
double pow(double base, double exponent) {
    enum { HIGHEST_MULTIPLIED = 1024 };
    if (!(fabs(exponent) <= HIGHEST_MULTIPLIED) || exponent != (int)exponent)
        return (double)powl(base, exponent);
    long double power = 1, square = base;
    for (unsigned bits = (unsigned)fabs(exponent); bits; bits /= 2, square *= square)
        power *= bits % 2 ? square : 1;
    return (double)(exponent < 0 ? 1 / power : power);
}
