/* Fails if a library, as it was loaded, has made the processor flush tiny numbers to zero. */
#include <float.h>

int main(void)
{
    volatile double tiny = DBL_MIN;
    tiny /= 4;
    return tiny * 4 != DBL_MIN;
}
