/* The window, and its event loop. */
#include "tools/view/window.h"

#include <math.h>
#include <string.h>

#include "cli/stop.h"
#include "tools/view/input.h"
#include "tools/view/overlay.h"
#include "tools/view/tracer.h"

enum {
    FIRST_WIDTH = 800,
    FIRST_HEIGHT = 600,
    IDLE_MILLISECONDS = 50, /* between two looks at the files */
    PLAYING_MILLISECONDS = 4,
    TITLE_BYTES = 256,
};

/* Seconds that the window stays hidden while its size is not known. */
static const double longest_hidden = 0.4;
/* The most of the screen that it takes by itself. */
static const double screen_share = 0.9;

static const SDL_Color error_color = {110, 10, 10, 225}, warning_color = {85, 60, 0, 215},
                       plain_color = {15, 18, 24, 215};

typedef struct ViewWindow {
    Viewer *viewer;
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    ViewInput input;
    int scene_width, scene_height; /* that it was last fitted to */
    double show_at, next_watch;
    char title[TITLE_BYTES];
} ViewWindow;

static void wake(void) {
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

/* The window takes the scene's size whenever that changes, and otherwise is the user's to size. */
static void follow_size(ViewWindow *window) {
    Viewer *viewer = window->viewer;
    if (viewer->scene_width != window->scene_width || viewer->scene_height != window->scene_height) {
        double width = window->scene_width = viewer->scene_width,
               height = window->scene_height = viewer->scene_height;
        double scale = 1;
        SDL_Rect screen;
        if (SDL_GetDisplayUsableBounds(SDL_GetWindowDisplayIndex(window->window), &screen) == 0)
            scale = fmin(1, screen_share * fmin(screen.w / width, screen.h / height));
        SDL_SetWindowSize(window->window, (int)fmax(1, round(scale * width)),
                          (int)fmax(1, round(scale * height)));
    }
    int width, height;
    SDL_GetWindowSize(window->window, &width, &height);
    if (width == viewer->width && height == viewer->height) return;
    viewer->width = width;
    viewer->height = height;
    viewer_request(viewer, REQUEST_REDRAW);
}

static void watch_files(ViewWindow *window) {
    Viewer *viewer = window->viewer;
    if (viewer->activity == ACTIVITY_SETTLING || console_clock() < window->next_watch) return;
    window->next_watch = console_clock() + WATCH_MILLISECONDS / 1000.0;
    if (watch_has_changed(&viewer->watch)) viewer_request(viewer, REQUEST_RELOAD);
}

static void update_title(ViewWindow *window) {
    const Viewer *viewer = window->viewer;
    char title[TITLE_BYTES], frame[48] = "", state[32] = "";
    if (viewer->arguments.frames.given)
        snprintf(frame, sizeof frame, ", frame %d of %d", viewer->frame, viewer->arguments.frames.count);
    if (viewer->activity == ACTIVITY_LOADING || viewer->activity == ACTIVITY_SETTLING ||
        viewer->requests & (REQUEST_RELOAD | REQUEST_RERUN))
        strcpy(state, " (loading)");
    else if (viewer->has_error)
        strcpy(state, " (error)");
    else if (!viewer->is_finished || viewer->requests & REQUEST_REDRAW)
        snprintf(state, sizeof state, " (%d%%)", (int)(100 * viewer->progress));
    snprintf(title, sizeof title, "%.128s%s%s%s - rtscript-view", viewer->arguments.scenes[0], frame,
             viewer->is_photo ? ", PHOTO" : "", state);
    if (strcmp(title, window->title) == 0) return;
    memcpy(window->title, title, sizeof title);
    SDL_SetWindowTitle(window->window, title);
}

static void draw_picture(ViewWindow *window) {
    const Viewer *viewer = window->viewer;
    int width = 0, height = 0;
    if (window->texture) SDL_QueryTexture(window->texture, NULL, NULL, &width, &height);
    if (width != viewer->pixels_width || height != viewer->pixels_height) {
        if (window->texture) SDL_DestroyTexture(window->texture);
        window->texture =
            SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB24, SDL_TEXTUREACCESS_STREAMING,
                              viewer->pixels_width, viewer->pixels_height);
    }
    if (window->texture &&
        SDL_UpdateTexture(window->texture, NULL, viewer->pixels, 3 * viewer->pixels_width) == 0)
        SDL_RenderCopy(window->renderer, window->texture, NULL, NULL);
    else
        overlay_draw(window->renderer, OVERLAY_MIDDLE, error_color, SDL_GetError());
}

static void draw(ViewWindow *window) {
    const Viewer *viewer = window->viewer;
    SDL_Renderer *renderer = window->renderer;
    SDL_SetRenderDrawColor(renderer, 30, 32, 36, 255);
    SDL_RenderClear(renderer);
    if (viewer->pixels) draw_picture(window);
    if (!window->input.hides_messages)
        overlay_draw(renderer, OVERLAY_TOP, viewer->has_error ? error_color : warning_color,
                     viewer->messages);
    overlay_draw(renderer, OVERLAY_BOTTOM, plain_color, viewer->notice);
    if (window->input.shows_help) overlay_draw(renderer, OVERLAY_MIDDLE, plain_color, input_help);
}

/* Does all that needs the lock, and gives whether there is something new to present. */
static bool update(ViewWindow *window) {
    Viewer *viewer = window->viewer;
    for (SDL_Event event; SDL_PollEvent(&event);) {
        input_handle(&window->input, viewer, &event);
        if (event.type == SDL_WINDOWEVENT) viewer->is_stale = true;
    }
    if (stop_reason() == STOP_SIGNAL) viewer_request(viewer, REQUEST_QUIT);
    input_play(&window->input, viewer);
    follow_size(window);
    watch_files(window);
    /* Messages that were hidden must not hide those of the next save. */
    if (viewer->requests & REQUEST_RELOAD) window->input.hides_messages = false;
    if (viewer->notice[0] && console_clock() > viewer->notice_until) {
        viewer->notice[0] = '\0';
        viewer->is_stale = true;
    }
    if (window->show_at > 0 &&
        (viewer->has_scene || viewer->has_error || console_clock() > window->show_at)) {
        window->show_at = 0;
        SDL_SetWindowPosition(window->window, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED);
        SDL_ShowWindow(window->window);
    }
    bool is_stale = viewer->is_stale;
    viewer->is_stale = false;
    if (is_stale) draw(window);
    update_title(window);
    return is_stale;
}

static void run_events(ViewWindow *window) {
    Viewer *viewer = window->viewer;
    for (bool has_quit = false; !has_quit;) {
        SDL_WaitEventTimeout(NULL, window->input.is_playing ? PLAYING_MILLISECONDS : IDLE_MILLISECONDS);
        pthread_mutex_lock(&viewer->lock);
        bool is_new = update(window);
        has_quit = viewer->requests & REQUEST_QUIT;
        pthread_mutex_unlock(&viewer->lock);
        if (is_new) SDL_RenderPresent(window->renderer);
    }
}

/* With no display, SDL falls back on a driver that shows nothing. */
static bool is_invisible(void) {
    const char *driver = SDL_GetCurrentVideoDriver();
    return strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0;
}

static bool is_on_x11(void) {
    return strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0;
}

static bool open_window(ViewWindow *window) {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    /* The user comes from an editor, and should not have to click twice. */
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO) != 0) return false;
    if (is_invisible()) return SDL_SetError("there is no display") == 0;
    /* One copy of a picture needs no GPU, and an OpenGL that is emulated would take the tracer's cores. */
    if (is_on_x11()) {
        SDL_SetHint(SDL_HINT_RENDER_DRIVER, "software");
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    window->window = SDL_CreateWindow("rtscript-view", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      FIRST_WIDTH, FIRST_HEIGHT, SDL_WINDOW_RESIZABLE | SDL_WINDOW_HIDDEN);
    if (window->window) window->renderer = SDL_CreateRenderer(window->window, -1, 0);
    return window->renderer != NULL;
}

static rtscript_status run_with_tracer(ViewWindow *window) {
    Viewer *viewer = window->viewer;
    viewer->wake_window = wake;
    viewer->width = FIRST_WIDTH;
    viewer->height = FIRST_HEIGHT;
    viewer->requests = REQUEST_RELOAD;
    viewer_notify(viewer, "drag to orbit; ? lists the keys");
    window->show_at = console_clock() + longest_hidden;
    pthread_t tracer;
    int error = pthread_create(&tracer, NULL, view_tracer_run, viewer);
    if (error) return console_failure(viewer->console, "cannot start a thread: %s", strerror(error));
    run_events(window);
    SDL_HideWindow(window->window);
    pthread_join(tracer, NULL);
    return RTSCRIPT_OK;
}

rtscript_status window_run(Viewer *viewer) {
    ViewWindow window = {.viewer = viewer};
    rtscript_status status = RTSCRIPT_FAILED;
    if (open_window(&window)) {
        status = run_with_tracer(&window);
    } else {
        console_failure(viewer->console, "cannot open a window: %s", SDL_GetError());
        console_hint(viewer->console, "rtscript --watch --preview shows a scene in the terminal");
    }
    overlay_free();
    /* SDL wakes the event loop through a second connection to X, whose last message may arrive after the
     * window is destroyed. Xlib would exit with an error for that, so there the window is left to the
     * program's end. */
    if (window.renderer && is_on_x11()) return status;
    if (window.renderer) SDL_DestroyRenderer(window.renderer);
    if (window.window) SDL_DestroyWindow(window.window);
    SDL_Quit();
    return status;
}
