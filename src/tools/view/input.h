/* What the mouse and the keys do. Call these with the viewer's lock held. */
#ifndef TOOLS_VIEW_INPUT_H
#define TOOLS_VIEW_INPUT_H

#include <SDL.h>

#include "tools/view/viewer.h"

typedef struct ViewInput {
    int button;         /* that is held, or 0 */
    int from_x, from_y; /* where it was pressed, or the drag has got to */
    bool is_dragging;   /* rather than clicking */
    bool shows_help, hides_messages, is_playing;
    double next_frame_at; /* while playing */
} ViewInput;

/* The list of keys, for the window and for --help. */
extern const char input_help[];

void input_handle(ViewInput *input, Viewer *viewer, const SDL_Event *event);
/* Steps on, if an animation is playing and its frame has been shown for long enough. */
void input_play(ViewInput *input, Viewer *viewer);

#endif
