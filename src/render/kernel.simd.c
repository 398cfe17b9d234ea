/* The entry points of one instruction set's code. */
#include "film/denoiser.h"
#include "integrators/caustics.h"
#include "integrators/guiding.h"
#include "render/worker.h"

const Kernel SIMD_NAME(kernel) = {.eye_media = find_eye_media,
                                  .tiles = render_tiles,
                                  .check = check_scene,
                                  .pick = pick_shape,
                                  .photons = trace_photons,
                                  .guiding = train_guiding,
                                  .denoise = denoiser_run};
