# Builds these hosts against an installed libsdpls: cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(hosts C CXX)

add_executable(lambda lambda.cpp)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SDPLS REQUIRED IMPORTED_TARGET sdpls)
target_link_libraries(lambda PRIVATE PkgConfig::SDPLS)

pkg_check_modules(SDPLS_MPI IMPORTED_TARGET sdpls-mpi)
if(SDPLS_MPI_FOUND)
  add_executable(slabs slabs.c)
  target_link_libraries(slabs PRIVATE PkgConfig::SDPLS_MPI)
endif()

pkg_check_modules(SDPLS_FORTRAN IMPORTED_TARGET sdpls-fortran)
if(SDPLS_FORTRAN_FOUND)
  enable_language(Fortran)
  add_executable(halos halos.f90)
  target_link_libraries(halos PRIVATE PkgConfig::SDPLS_FORTRAN)
endif()
