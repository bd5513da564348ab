/** @file
 *  libsdpls: level-set transport that keeps phi a signed distance. This is the header to include.
 *
 *  - phi is negative inside, the normal points outward, and a drop has negative curvature.
 *  - Handles are counted: an object keeps alive those it was made from, so destroy them in any
 *    order.
 *  - Threads may share a serial grid that none of them changes. Any other object serves one thread
 *    at a time.
 *  - A call that fails changes no field and leaves a message in sdpls_last_error().
 *  - An array of coordinates, counts or strides has one entry per axis of the grid.
 *  - On a distributed grid (sdpls/mpi.h), all ranks make the calls marked *Collective*, in the
 *    same order, and all get the same status. Every other call is local. */
#ifndef SDPLS_H
#define SDPLS_H

#include <sdpls/drops.h>
#include <sdpls/field.h>
#include <sdpls/flux.h>
#include <sdpls/geometry.h>
#include <sdpls/grid.h>
#include <sdpls/phase.h>
#include <sdpls/probe.h>
#include <sdpls/shape.h>
#include <sdpls/solid.h>
#include <sdpls/source.h>
#include <sdpls/status.h>
#include <sdpls/stepper.h>
#include <sdpls/velocity.h>
#include <sdpls/version.h>
#include <sdpls/vtk.h>

#endif
