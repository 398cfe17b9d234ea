/* Where in the picture the top of the scene's tree lies. */
#include "scene/screen_bins.h"

#include <limits.h>

enum { CORNERS = 8, DEEPEST_CELL = 2 };

static const ScreenBin everywhere = {INT_MIN, INT_MIN, INT_MAX, INT_MAX, false, 0};

typedef struct Binning {
    ScreenBins *screen;
    const Camera *camera;
    const RenderSettings *render;
    View view;
    double pitch;
} Binning;

/* Right, up and ahead of the eye. */
static Vec3 in_view(const Binning *binning, Vec3 point) {
    const View *view = &binning->view;
    Vec3 offset = vec_sub(point, binning->camera->from);
    return vec3(vec_dot(offset, view->right), vec_dot(offset, view->up), vec_dot(offset, view->ahead));
}

/* The box around what the eye sees of these corners' hull, at a depth of 1. */
static Bounds in_perspective(const Vec3 corners[CORNERS]) {
    Bounds seen = bounds_empty();
    for (int i = 0; i < CORNERS; i++) {
        Vec3 front = corners[i];
        if (front.z <= 0) continue;
        seen = bounds_with(seen, vec3(front.x / front.z, front.y / front.z, 1));
        /* What passes beside the eye runs off the picture on that side. */
        for (const Vec3 *back = corners; back < corners + CORNERS; back++)
            for (int axis = 0; axis < 2 && back->z <= 0; axis++) {
                double side = back->axis[axis] * front.z - front.axis[axis] * back->z;
                if (side <= 0) seen.low.axis[axis] = -HUGE_VAL;
                if (side >= 0) seen.high.axis[axis] = HUGE_VAL;
            }
    }
    return seen;
}

/* The pixel at this offset from the middle, or the first one beyond the film. */
static int pixel_at(double offset, int size) {
    return (int)floor(lesser(greater(size / 2.0 + offset, -1), size));
}

/* The margins are far beyond the rounding of the eye rays and of this. */
static void add_bin(const Binning *binning, const TreeCell *cell) {
    Bounds box = bounds_padded(
        cell->bounds, 4 * ERROR_PER_REACH * (bounds_reach(cell->bounds) + vec_reach(binning->camera->from)));
    Vec3 corners[CORNERS];
    Bounds seen = bounds_empty();
    for (int i = 0; i < CORNERS; i++) {
        corners[i] = in_view(binning, vec3((i & 1 ? box.high : box.low).x, (i & 2 ? box.high : box.low).y,
                                           (i & 4 ? box.high : box.low).z));
        seen = bounds_with(seen, corners[i]);
    }
    if (binning->camera->ortho_height == 0) seen = in_perspective(corners);
    if (bounds_is_empty(seen)) return;
    int width = binning->render->width, height = binning->render->height;
    double pitch = binning->pitch;
    binning->screen->bins[binning->screen->count++] =
        (ScreenBin){pixel_at(seen.low.x / pitch - 0.5, width),
                    pixel_at(-seen.high.y / pitch - 0.5, height),
                    pixel_at(seen.high.x / pitch + 0.5, width),
                    pixel_at(-seen.low.y / pitch + 0.5, height),
                    cell->is_item,
                    cell->item};
}

static bool look_at_cell(void *binning, const TreeCell *cell) {
    if (!cell->is_item && cell->depth < DEEPEST_CELL) return true;
    add_bin(binning, cell);
    return false;
}

void screen_bins_all(ScreenBins *screen) {
    screen->bins[0] = everywhere;
    screen->count = 1;
}

void screen_bins_find(ScreenBins *screen, const Scene *scene, double pitch) {
    const Tree *tree = &scene->world.tree;
    const Camera *camera = &scene->settings.camera;
    screen->count = 0;
    if (tree->kind == ACCEL_BVH && camera->aperture == 0 && !camera->is_panorama && pitch > 0) {
        tree_cells(tree, look_at_cell,
                   &(Binning){screen, camera, &scene->settings.render, camera_view(camera), pitch});
        if (tree->endless.count <= (size_t)(SCREEN_BINS_MOST - screen->count)) {
            for (size_t i = 0; i < tree->endless.count; i++) {
                ScreenBin *bin = &screen->bins[screen->count++];
                *bin = everywhere;
                bin->is_object = true;
                bin->object = tree->endless.items[i];
            }
            return;
        }
    }
    screen_bins_all(screen);
}

static bool reaches_into(const ScreenBin *bin, Region region) {
    return bin->right >= region.x && bin->left < region.x + region.width && bin->bottom >= region.y &&
           bin->top < region.y + region.height;
}

void screen_bins_narrow(const ScreenBins *screen, Region region, ScreenBins *narrow) {
    narrow->count = 0;
    for (int i = 0; i < screen->count; i++)
        if (reaches_into(&screen->bins[i], region)) narrow->bins[narrow->count++] = screen->bins[i];
}

void screen_bins_shortlist(const ScreenBins *screen, Region region, Shortlist *shortlist) {
    *shortlist = (Shortlist){.is_complete = true};
    for (int i = 0; i < screen->count && shortlist->is_complete; i++) {
        const ScreenBin *bin = &screen->bins[i];
        if (!reaches_into(bin, region)) continue;
        shortlist->is_complete = bin->is_object && shortlist->count < SHORTLIST_MOST;
        if (shortlist->is_complete) shortlist->objects[shortlist->count++] = bin->object;
    }
}
