/* Integrates the albedo of GGX over a lattice of visible facets. */
#include "materials/albedo_table.h"

#include "materials/microfacet.h"

enum { POINTS = 256 };
#define GOLDEN_RATIO 0.6180339887498949

static GgxAlbedo integrate(double roughness, double cosine) {
    Frame frame = frame_about(vecs(vec3(0, 0, 1)));
    Vecs out = vecs(vec3(sqrt(1 - cosine * cosine), 0, cosine));
    Lanes alpha = lanes(roughness * roughness);
    double whole = 0, grazing = 0;
    for (int first = 0; first < POINTS; first += LANE_COUNT) {
        Lanes index = lanes(first);
        for (int lane = 0; lane < LANE_COUNT; lane++) index[lane] += lane;
        Vecs facet = ggx_sample(&frame, out, alpha, (index + 0.5) / (double)POINTS, index * GOLDEN_RATIO);
        Lanes facing = vecs_dot(facet, out), cosine_in = lanes_max(2 * facing * facet.z - cosine, lanes(0));
        Lanes weight = ggx_unshadowed(alpha, lanes(cosine), lanes_max(cosine_in, lanes(1e-9)));
        Lanes tinted = weight * fresnel_schlick_weight(lanes_min(facing, lanes(1)));
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            whole += weight[lane];
            grazing += tinted[lane];
        }
    }
    return (GgxAlbedo){(float)(whole / POINTS), (float)(grazing / POINTS)};
}

void albedo_table_fill(AlbedoTable *table) {
    for (int row = 0; row < ALBEDO_ROUGHNESSES; row++)
        for (int column = 0; column < ALBEDO_COSINES; column++) {
            double root = (double)column / (ALBEDO_COSINES - 1);
            table->at[row][column] =
                integrate((double)row / (ALBEDO_ROUGHNESSES - 1), greater(root * root, 1e-3));
        }
}
