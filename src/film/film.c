/* Means and errors of the samples on a film. */
#include "film/film.h"

static int block_after(int end, int size) {
    int64_t rounded = ((int64_t)end + BLOCK_SIDE - 1) / BLOCK_SIDE * BLOCK_SIDE;
    return rounded < size ? (int)rounded : size;
}

bool film_allocate(Film *film, Region area, int width, int height) {
    int x = area.x - area.x % BLOCK_SIDE, y = area.y - area.y % BLOCK_SIDE;
    film->area = (Region){x, y, block_after(area.x + area.width, width) - x,
                          block_after(area.y + area.height, height) - y};
    size_t columns = (size_t)film->area.width, rows = (size_t)film->area.height;
    film->pixels = calloc(columns * rows, sizeof *film->pixels);
    film->sample_counts =
        calloc((columns / BLOCK_SIDE + 1) * (rows / BLOCK_SIDE + 1), sizeof *film->sample_counts);
    return film->pixels && film->sample_counts;
}

void film_free(Film *film) {
    free(film->pixels);
    free(film->sample_counts);
    *film = (Film){0};
}

void film_merge_halves(Film *film, Region block) {
    for (int y = block.y; y < block.y + block.height; y++)
        for (int x = block.x; x < block.x + block.width; x++) {
            FilmPixel *pixel = film_pixel(film, x, y);
            for (int plane = 0; plane < PLANE_COUNT; plane++) {
                pixel->halves[0][plane] += pixel->halves[1][plane];
                pixel->halves[1][plane] = 0;
            }
        }
}

void film_resolve(const Film *film, FilmTile *tile) {
    Region area = tile->area;
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++) {
            const FilmPixel *pixel = film_pixel(film, area.x + x, area.y + y);
            double count = greater(*film_sample_count(film, area.x + x, area.y + y), 1);
            for (int plane = 0; plane < PLANE_COUNT; plane++)
                tile->light[y][plane][x] =
                    ((double)pixel->halves[0][plane] + pixel->halves[1][plane]) / count;
        }
}

/* The square root is near to how the eye sees it. Where the film is clear, it is taken to lie on white. */
static double as_shown(const Tonemap *tonemap, const float sums[PLANE_COUNT], int plane, double count) {
    double light = sums[plane] / count * tonemap->gain;
    if (tonemap->filmic) light = tone_filmic(lanes(light))[0];
    if (tonemap->photographic) light = tone_shoulder(lanes(light))[0];
    return sqrt(lesser(greater(light + 1 - sums[PLANE_ALPHA] / count, 0), 1));
}

/* The mean is of fourth powers, so that a few rough pixels are not lost among the smooth ones. */
double film_error(const Film *film, Region block, const Tonemap *tonemap) {
    double count = *film_sample_count(film, block.x, block.y) / 2.0, sum = 0;
    for (int y = block.y; y < block.y + block.height; y++)
        for (int x = block.x; x < block.x + block.width; x++) {
            const FilmPixel *pixel = film_pixel(film, x, y);
            double square = 0;
            for (int plane = 0; plane < 3; plane++) {
                double error = (as_shown(tonemap, pixel->halves[0], plane, count) -
                                as_shown(tonemap, pixel->halves[1], plane, count)) /
                               2;
                square += error * error / 3;
            }
            sum += square * square;
        }
    return sqrt(sqrt(sum / (block.width * block.height)));
}
