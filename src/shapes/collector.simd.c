/* Ranks surfaces that a ray meets at one place, so that the order in which they were found does not show. */
#include "shapes/collector.h"

Bits collector_break_ties(Hits *hits, const Intersections *tied) {
    int c = tied->chunk;
    Lanes rank = hits->best.rank.chunk[c], part = hits->best.part.chunk[c],
          distance = hits->distance.chunk[c];
    Bits same_shape = lanes_equal(tied->rank, rank);
    Bits sooner = lanes_less(tied->distance, distance) |
                  (lanes_equal(tied->distance, distance) & lanes_less(tied->part, part));
    Bits wins = tied->bits & (lanes_less(rank, tied->rank) | (same_shape & sooner));

    Lanes loser_rank = lanes_select(wins, rank, tied->rank),
          loser_part = lanes_select(wins, part, tied->part);
    Bits has_runner_up = mask_chunk(hits->tied, c);
    Lanes to_beat =
        has_runner_up ? lanes_select(has_runner_up, hits->runner_up.rank.chunk[c], lanes(-1)) : lanes(-1);
    Lanes old_part = has_runner_up ? hits->runner_up.part.chunk[c] : lanes(0);
    Bits second = tied->bits & ~same_shape & lanes_less(to_beat, loser_rank);
    hits->runner_up.rank.chunk[c] = lanes_select(second, loser_rank, to_beat);
    hits->runner_up.part.chunk[c] = lanes_select(second, loser_part, old_part);
    hits->tied |= mask_of_chunk(second, c);
    return wins;
}
