# SDPLS_HOSTS
# -----------
# Looks for what hosts may use beside C: MPI, Fortran and C++. None of them is required.
# Call AC_PROG_CXX and AC_PROG_FC before LT_INIT, and this after it.
AC_DEFUN([SDPLS_HOSTS], [
_SDPLS_MPI
_SDPLS_FORTRAN
_SDPLS_CXX
])

# _SDPLS_LINKS_WITH_C(COMPILER, VARIABLE)
# ---------------------------------------
# Sets the variable to whether the current language links an object of the C compiler. In a cross
# build, Autoconf falls back on the native compiler of a language that has no cross compiler.
AC_DEFUN([_SDPLS_LINKS_WITH_C], [
AC_MSG_CHECKING([whether $1 links the objects of $CC])
echo 'int sdpls_probe = 1;' >conftest_c.c
$CC -c $CFLAGS conftest_c.c >&AS_MESSAGE_LOG_FD 2>&1
sdpls_libs=$LIBS
LIBS="conftest_c.$OBJEXT $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM], [$2=yes], [$2=no])
LIBS=$sdpls_libs
rm -f conftest_c.*
AC_MSG_RESULT([$$2])])

# _SDPLS_TRY_MPI(CFLAGS, LIBS)
# ----------------------------
# Takes these flags, unless earlier ones worked or the C compiler cannot link MPI with them.
AC_DEFUN([_SDPLS_TRY_MPI], [
AS_IF([test "$have_mpi" = no], [
  MPI_CFLAGS=$1 MPI_LIBS=$2
  sdpls_cppflags=$CPPFLAGS sdpls_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CFLAGS" LIBS="$MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>]],
                                  [[int n; return MPI_Type_size(MPI_INT64_T, &n);]])],
                 [have_mpi=yes], [MPI_CFLAGS= MPI_LIBS=])
  CPPFLAGS=$sdpls_cppflags LIBS=$sdpls_libs])
])

# _SDPLS_MPI_TOOL(VARIABLE, NAMES)
# --------------------------------
# Finds a program of MPICC's own MPI: in its folder and with its suffix, as mpiexec.mpich for
# mpicc.mpich. Only if there is none does it search the PATH.
AC_DEFUN([_SDPLS_MPI_TOOL], [
set x $MPICC
sdpls_mpicc=`command -v "$[2]" 2>/dev/null`
AS_IF([test -z "$$1" && test -n "$sdpls_mpicc"], [
  sdpls_folder=`AS_DIRNAME(["$sdpls_mpicc"])`
  sdpls_suffix=`echo "$sdpls_mpicc" | sed 's|.*/||; s|^[[a-z]]*||'`
  for sdpls_name in $2; do
    test -x "$sdpls_folder/$sdpls_name$sdpls_suffix" || continue
    $1=$sdpls_folder/$sdpls_name$sdpls_suffix
    break
  done])
AC_CHECK_PROGS([$1], [$2])])

# AX_MPI would replace the compiler by MPI's wrapper, and the core must not link MPI. So this asks
# the wrapper for its flags, which sdpls-mpi.pc needs as well.
AC_DEFUN([_SDPLS_MPI], [
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out libsdpls-mpi])], [], [with_mpi=auto])
AC_ARG_VAR([MPICC], [MPI's C compiler, which is asked for MPI's flags])
AC_ARG_VAR([MPIFC], [MPI's Fortran compiler, for the tests])
AC_ARG_VAR([MPIEXEC], [the command that starts MPI programs, for the tests])
AC_ARG_VAR([MPI_CFLAGS], [C compiler flags for MPI, overriding MPICC])
AC_ARG_VAR([MPI_LIBS], [linker flags for MPI, overriding MPICC])
have_mpi=no
AS_IF([test "$with_mpi" != no], [
  AC_CHECK_PROGS([MPICC], [mpicc mpiicx mpiicc])
  _SDPLS_MPI_TOOL([MPIFC], [mpifort mpif90 mpiifx mpiifort])
  _SDPLS_MPI_TOOL([MPIEXEC], [mpiexec mpirun])
  AC_MSG_CHECKING([for MPI])
  sdpls_mpi_cflags=$MPI_CFLAGS sdpls_mpi_libs=$MPI_LIBS
  AS_IF([test -z "$MPI_CFLAGS$MPI_LIBS" && test -n "$MPICC"], [
    for sdpls_flag in `$MPICC -show 2>&AS_MESSAGE_LOG_FD | tr -d '"'`; do
      AS_CASE([$sdpls_flag],
              [-I*|-D*], [sdpls_mpi_cflags="$sdpls_mpi_cflags $sdpls_flag"],
              [-L*|-l*|-Wl,*|-pthread], [sdpls_mpi_libs="$sdpls_mpi_libs $sdpls_flag"])
    done])
  _SDPLS_TRY_MPI([$sdpls_mpi_cflags], [$sdpls_mpi_libs])
  AC_MSG_RESULT([$have_mpi])])
AS_IF([test "$with_mpi$have_mpi" = yesno],
      [AC_MSG_ERROR([MPI was asked for but not found; set MPICC, or MPI_CFLAGS and MPI_LIBS])])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])
AM_CONDITIONAL([HAVE_MPIEXEC], [test "$have_mpi" = yes && test -n "$MPIEXEC"])
AC_CONFIG_FILES([sdpls-mpi.pc:lib/mpi/sdpls-mpi.pc.in])
SDPLS_PART([MPI library], [$have_mpi], [MPI (libopenmpi-dev)])
])

AC_DEFUN([_SDPLS_FORTRAN], [
AC_ARG_ENABLE([fortran], [AS_HELP_STRING([--disable-fortran], [leave out the Fortran module])],
              [], [enable_fortran=auto])
have_fortran=no
AS_IF([test "$enable_fortran" != no && test -n "$FC" && test "$FC" != no], [
  AC_LANG_PUSH([Fortran])
  ac_ext=f90
  AC_MSG_CHECKING([whether $FC compiles Fortran 2008])
  AC_LINK_IFELSE([[
program probe
  use, intrinsic :: iso_c_binding
  real(c_double), target :: a(4) = 0
  call take(a(2:3))
contains
  subroutine take(section)
    real(c_double), pointer, intent(in) :: section(:)
    print *, c_sizeof(section(lbound(section, 1)))
  end subroutine
end program]], [have_fortran=yes])
  AC_MSG_RESULT([$have_fortran])
  AS_IF([test "$have_fortran" = yes], [_SDPLS_LINKS_WITH_C([$FC], [have_fortran])])
  AS_IF([test "$have_fortran" = yes], [
    AX_CHECK_COMPILE_FLAG([-fdefault-integer-8], [FORTRAN_WIDE_FLAG=-fdefault-integer-8])
    dnl As IEEE_LDFLAGS, for options in FC itself, which libtool does not filter.
    for sdpls_flag in -fno-fast-math -fno-unsafe-math-optimizations; do
      AX_CHECK_LINK_FLAG([$sdpls_flag], [IEEE_FCFLAGS="$IEEE_FCFLAGS -Wc,$sdpls_flag"])
    done])
  AC_LANG_POP([Fortran])])
AC_SUBST([IEEE_FCFLAGS])
AC_SUBST([FORTRAN_WIDE_FLAG])
AM_CONDITIONAL([HAVE_WIDE_FORTRAN], [test -n "$FORTRAN_WIDE_FLAG"])
AS_IF([test "$enable_fortran$have_fortran" = yesno],
      [AC_MSG_ERROR([the Fortran module was asked for, but there is no Fortran 2008 compiler
for $host_cpu; set FC])])
AM_CONDITIONAL([HAVE_FORTRAN], [test "$have_fortran" = yes])
# gfortran's static run-time library names these weakly, and calls them once OpenMP has brought in
# threads. Unless the linker is told to keep them, the host crashes when it closes a unit.
FORTRAN_STATIC_FLAGS=
AS_CASE([$ac_cv_fc_compiler_gnu:$host_os], [yes:linux*], [
  for sdpls_name in mutex_init mutex_destroy cond_init cond_destroy cond_wait cond_broadcast; do
    FORTRAN_STATIC_FLAGS="$FORTRAN_STATIC_FLAGS -Wl,--undefined=pthread_$sdpls_name"
  done])
AC_SUBST([FORTRAN_STATIC_FLAGS])
AC_CONFIG_FILES([sdpls-fortran.pc:lib/fortran/sdpls-fortran.pc.in])
SDPLS_PART([Fortran module], [$have_fortran], [a Fortran 2008 compiler for $host_cpu (gfortran)])
])

# sdpls.hpp is always installed; only its tests need a compiler.
AC_DEFUN([_SDPLS_CXX], [
AC_LANG_PUSH([C++])
AC_MSG_CHECKING([whether $CXX compiles C++11])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <exception>]], [[return std::current_exception() != nullptr;]])],
               [have_cxx=yes], [have_cxx=no])
AC_MSG_RESULT([$have_cxx])
AS_IF([test "$have_cxx" = yes], [_SDPLS_LINKS_WITH_C([$CXX], [have_cxx])])
AC_LANG_POP([C++])
AM_CONDITIONAL([HAVE_CXX], [test "$have_cxx" = yes])
])
