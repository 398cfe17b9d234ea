/* What the mouse and the keys do. */
#include "tools/view/input.h"

#include <math.h>

#include "tools/view/orbit.h"

enum {
    CLICK_PIXELS = 3,   /* that the pointer may stray in a click */
    USUAL_FRAMES = 120, /* without --frames */
    LONG_STEP = 10,
};

static const double zoom_step = 1.12;

const char input_help[] = "drag               orbit\n"
                          "right drag         pan; also middle, or Shift\n"
                          "wheel  + -         go nearer or farther\n"
                          "[ ]                wider or longer lens\n"
                          "click              the shape's file:line, and the point\n"
                          "double click       look at that point, and orbit it\n"
                          "c                  copy the CAMERA line\n"
                          "r                  back to the scene's camera\n"
                          "p                  PHOTO on or off\n"
                          "Left Right         step through frames; 10 with Shift\n"
                          "Space              play or pause\n"
                          "s                  save the picture\n"
                          "m                  hide or show the messages\n"
                          "?                  this list\n"
                          "q                  quit\n";

static void move_camera(Viewer *viewer) {
    if (!viewer->has_scene) return;
    viewer->has_moved = true;
    viewer_request(viewer, REQUEST_REDRAW);
}

static void drag(ViewInput *input, Viewer *viewer, int x, int y) {
    input->is_dragging |= abs(x - input->from_x) + abs(y - input->from_y) > CLICK_PIXELS;
    if (!input->is_dragging || !viewer->has_scene) return;
    bool turns = input->button == SDL_BUTTON_LEFT && !(SDL_GetModState() & KMOD_SHIFT);
    (turns ? orbit_turn : orbit_pan)(&viewer->camera, (double)(x - input->from_x) / viewer->height,
                                     (double)(y - input->from_y) / viewer->height);
    input->from_x = x;
    input->from_y = y;
    move_camera(viewer);
}

static void press(ViewInput *input, const SDL_MouseButtonEvent *event) {
    if (input->button) return;
    input->button = event->button;
    input->from_x = event->x;
    input->from_y = event->y;
    input->is_dragging = false;
}

static void release(ViewInput *input, Viewer *viewer, const SDL_MouseButtonEvent *event) {
    if (event->button != input->button) return;
    input->button = 0;
    if (input->is_dragging || event->button != SDL_BUTTON_LEFT || !viewer->has_scene) return;
    viewer->pick_x = event->x;
    viewer->pick_y = event->y;
    viewer->pick_centres = event->clicks == 2;
    viewer_request(viewer, REQUEST_PICK);
}

static void zoom(Viewer *viewer, void (*how)(rtscript_camera *, double), double steps) {
    if (!viewer->has_scene) return;
    how(&viewer->camera, pow(zoom_step, steps));
    move_camera(viewer);
}

static void step_frames(Viewer *viewer, int step) {
    Frames *frames = &viewer->arguments.frames;
    if (!frames->given) *frames = (Frames){true, 0, USUAL_FRAMES - 1, USUAL_FRAMES};
    /* --frames 30/120 only says where to start. */
    if (frames->first == frames->last) *frames = (Frames){true, 0, frames->count - 1, frames->count};
    int64_t length = frames->last - frames->first + 1;
    int64_t place = ((int64_t)viewer->frame - frames->first + step) % length;
    viewer->frame = frames->first + (int)(place < 0 ? place + length : place);
    viewer_request(viewer, REQUEST_RERUN);
}

static void copy_camera(Viewer *viewer) {
    if (!viewer->has_scene) return;
    char line[ORBIT_TEXT_BYTES];
    orbit_write_camera(&viewer->camera, line);
    viewer_notify(viewer, "%s", line);
    viewer_print_notice(viewer);
    if (SDL_SetClipboardText(line) == 0) viewer_notify(viewer, "copied %s", line);
}

static void reset_camera(Viewer *viewer) {
    viewer->camera = viewer->scene_camera;
    viewer->has_moved = false;
    viewer_request(viewer, REQUEST_REDRAW);
}

static void switch_photo(Viewer *viewer) {
    viewer->is_photo = !viewer->is_photo;
    viewer->photo = viewer->is_photo ? "on" : "off";
    viewer_notify(viewer, "PHOTO is %s", viewer->photo);
    viewer_request(viewer, REQUEST_RERUN);
}

static void save(ViewInput *input, Viewer *viewer) {
    input->is_playing = false;
    if (!viewer->has_scene) return;
    viewer_notify(viewer, "the picture will be saved when it is finished");
    viewer_request(viewer, REQUEST_SAVE);
}

/* By the character and not the key, so that ? and [ work on every keyboard. */
static void type(ViewInput *input, Viewer *viewer, char character) {
    switch (SDL_tolower(character)) {
    case '+':
    case '=': zoom(viewer, orbit_dolly, 1); break;
    case '-': zoom(viewer, orbit_dolly, -1); break;
    case ']': zoom(viewer, orbit_zoom_lens, 1); break;
    case '[': zoom(viewer, orbit_zoom_lens, -1); break;
    case 'c': copy_camera(viewer); break;
    case 'r': reset_camera(viewer); break;
    case 'p': switch_photo(viewer); break;
    case 's': save(input, viewer); break;
    case ' ': input->is_playing = !input->is_playing; break;
    case 'm': input->hides_messages = !input->hides_messages; break;
    case '?': input->shows_help = !input->shows_help; break;
    case 'q': viewer_request(viewer, REQUEST_QUIT); break;
    default: break;
    }
    viewer_show(viewer);
}

static void press_key(ViewInput *input, Viewer *viewer, SDL_Keysym key) {
    if (key.sym == SDLK_LEFT || key.sym == SDLK_RIGHT) {
        input->is_playing = false;
        step_frames(viewer, (key.sym == SDLK_LEFT ? -1 : 1) * (key.mod & KMOD_SHIFT ? LONG_STEP : 1));
    } else if (key.sym == SDLK_ESCAPE) {
        input->shows_help = false;
        viewer->notice[0] = '\0';
        viewer_show(viewer);
    } else if (key.sym == SDLK_c && key.mod & (KMOD_CTRL | KMOD_GUI)) {
        copy_camera(viewer);
    }
}

void input_handle(ViewInput *input, Viewer *viewer, const SDL_Event *event) {
    switch (event->type) {
    case SDL_MOUSEBUTTONDOWN: press(input, &event->button); break;
    case SDL_MOUSEBUTTONUP: release(input, viewer, &event->button); break;
    case SDL_MOUSEMOTION:
        if (input->button) drag(input, viewer, event->motion.x, event->motion.y);
        break;
    case SDL_MOUSEWHEEL: zoom(viewer, orbit_dolly, event->wheel.y); break;
    case SDL_TEXTINPUT: type(input, viewer, event->text.text[0]); break;
    case SDL_KEYDOWN: press_key(input, viewer, event->key.keysym); break;
    case SDL_QUIT: viewer_request(viewer, REQUEST_QUIT); break;
    default: break;
    }
}

void input_play(ViewInput *input, Viewer *viewer) {
    if (viewer->has_error) input->is_playing = false;
    bool is_shown = !(viewer->requests & REQUEST_RERUN) && viewer->activity != ACTIVITY_LOADING;
    double now = console_clock(), period = 1 / viewer->arguments.fps;
    if (!input->is_playing || !is_shown || now < input->next_frame_at) return;
    input->next_frame_at = now < input->next_frame_at + period ? input->next_frame_at + period : now + period;
    step_frames(viewer, 1);
}
