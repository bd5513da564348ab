# SDPLS_HYPRE
# Looks for what the 3D example needs: hypre, and an MPIFC that reads the modules of FC.
# Call it after SDPLS_HOSTS.
AC_DEFUN([SDPLS_HYPRE], [
AC_ARG_WITH([hypre], [AS_HELP_STRING([--without-hypre], [leave out the 3D two-phase example])])
AC_ARG_VAR([HYPRE_LIBS], [linker flags for hypre, built with 32-bit integers and the same MPI])
: "${HYPRE_LIBS:=-lHYPRE}"
have_hypre=no
AS_IF([test "$with_hypre" != no && test "$have_mpi$have_fortran" = yesyes && test -n "$MPIFC"], [
  AC_MSG_CHECKING([whether $MPIFC links with $HYPRE_LIBS])
  printf 'module conftest\nend module\n' >conftest_module.f90
  printf 'use conftest\nuse mpi_f08\ncall MPI_Init()\ncall HYPRE_Init(i)\nend\n' >conftest.f90
  AS_IF([{ $FC -c conftest_module.f90 &&
           $MPIFC $FCFLAGS $LDFLAGS -o conftest$EXEEXT conftest.f90 $HYPRE_LIBS
         } >&AS_MESSAGE_LOG_FD 2>&1], [have_hypre=yes])
  # A hypre of another MPI links too, but brings its own MPI along, and then crashes.
  AS_IF([test `ldd conftest$EXEEXT 2>/dev/null | grep -c -E 'libmpi(ch)?\.so'` -gt 1],
        [have_hypre=no])
  rm -f conftest*
  AC_MSG_RESULT([$have_hypre])])
AS_IF([test "$with_hypre$have_hypre" = yesno],
      [AC_MSG_ERROR([the 3D example needs MPI, Fortran and hypre; install them, or set HYPRE_LIBS])])
AM_CONDITIONAL([HAVE_HYPRE], [test "$have_hypre" = yes])
SDPLS_PART([3D two-phase example], [$have_hypre], [Fortran, MPI and its hypre (libhypre-dev)])
])
