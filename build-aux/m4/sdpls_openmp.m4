# SDPLS_OPENMP
# Sets OPENMP_CFLAGS, $have_openmp, and OPENMP_LIBS for static links. The latter names the run-time
# library, because -fopenmp means libgomp to gcc and libomp to clang, and the host's compiler need
# not be ours.
AC_DEFUN([SDPLS_OPENMP], [
AC_OPENMP
AS_CASE([$enable_openmp:$ac_cv_prog_c_openmp],
        [no:* | *:unsupported], [have_openmp=no], [have_openmp=yes])
AS_IF([test "$have_openmp" = yes], [
    AC_CACHE_CHECK([for the libraries behind OpenMP], [sdpls_cv_openmp_libs], [_SDPLS_OPENMP_LIBS])
    OPENMP_LIBS=$sdpls_cv_openmp_libs])
AC_SUBST([OPENMP_LIBS])])

# Tries each known library on an object that has a parallel region; failing all, keeps the flag.
AC_DEFUN([_SDPLS_OPENMP_LIBS], [
sdpls_cv_openmp_libs=$OPENMP_CFLAGS
AC_LANG_CONFTEST([AC_LANG_PROGRAM([[#include <omp.h>]], [[
    int threads = 0;
#pragma omp parallel reduction(+ : threads)
    threads += omp_get_num_threads();
    return !threads;]])])
$CC -c $CPPFLAGS $CFLAGS $OPENMP_CFLAGS conftest.c >&AS_MESSAGE_LOG_FD 2>&1
sdpls_folders=`$CC '-###' $OPENMP_CFLAGS conftest.$OBJEXT 2>&1 | tr -d '"' | tr ' ' '\n' |
               sed -n 's/^-L//p'`
for sdpls_name in gomp omp iomp5; do
    # LLVM keeps its library in a folder that other compilers do not search.
    sdpls_search=
    AS_IF([test $sdpls_name != gomp], [
        for sdpls_folder in $sdpls_folders; do
            test -f "$sdpls_folder/lib$sdpls_name.so" && sdpls_search="-L$sdpls_folder " && break
        done])
    for sdpls_rest in "-lpthread -ldl" -lpthread; do
        sdpls_libs="$sdpls_search-l$sdpls_name $sdpls_rest"
        AS_IF([$CC -o conftest$EXEEXT $CFLAGS $LDFLAGS conftest.$OBJEXT $sdpls_libs \
                   >&AS_MESSAGE_LOG_FD 2>&1],
              [sdpls_cv_openmp_libs=$sdpls_libs; break 2])
    done
done
rm -f conftest.c conftest.$OBJEXT conftest$EXEEXT])
