/* Panels of text over the picture, in the bitmap font that comes with SDL. */
#include "tools/view/overlay.h"

#include <SDL_test_font.h>

/* In the font's own pixels, which are drawn twice as high as they are wide. */
enum { GLYPH = FONT_CHARACTER_SIZE, LINE = GLYPH + 1, MARGIN_X = 10, MARGIN_Y = 4 };

/* A window this high is on a dense screen, and gets text of twice the size. */
enum { DENSE_HEIGHT = 1300 };

/* Goes through the text as it wraps at `columns`, and gives its size in characters. With a renderer, draws
 * it. */
static SDL_Point lay_out(const char *text, int columns, SDL_Renderer *renderer, SDL_Point corner) {
    SDL_Point at = {0, 0}, size = {0, 0};
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c >> 6 == 2) continue; /* the rest of a UTF-8 character, which shows as one ? */
        if (*c == '\n' || at.x == columns) at = (SDL_Point){0, at.y + 1};
        if (*c == '\n') continue;
        if (renderer && *c > ' ')
            SDLTest_DrawCharacter(renderer, corner.x + GLYPH * at.x, corner.y + LINE * at.y,
                                  *c <= '~' ? *c : '?');
        at.x++;
        size = (SDL_Point){SDL_max(size.x, at.x), at.y + 1};
    }
    return size;
}

void overlay_draw(SDL_Renderer *renderer, OverlayPlace place, SDL_Color background, const char *text) {
    int width = 0, height = 0;
    SDL_GetRendererOutputSize(renderer, &width, &height);
    int scale = height >= DENSE_HEIGHT ? 2 : 1;
    width /= scale;
    height /= 2 * scale;
    int columns = SDL_max(1, (width - 2 * MARGIN_X) / GLYPH);
    SDL_Point size = lay_out(text, columns, NULL, (SDL_Point){0, 0});
    if (size.y == 0) return;

    SDL_Rect panel = {0, 0, width, SDL_min(height, LINE * size.y + 2 * MARGIN_Y)};
    if (place == OVERLAY_BOTTOM) panel.y = height - panel.h;
    if (place == OVERLAY_MIDDLE) {
        panel.w = GLYPH * size.x + 2 * MARGIN_X;
        panel.x = (width - panel.w) / 2;
        panel.y = (height - panel.h) / 2;
    }
    SDL_RenderSetScale(renderer, (float)scale, (float)(2 * scale));
    SDL_SetRenderDrawBlendMode(renderer, SDL_BLENDMODE_BLEND);
    SDL_SetRenderDrawColor(renderer, background.r, background.g, background.b, background.a);
    SDL_RenderFillRect(renderer, &panel);
    SDL_SetRenderDrawColor(renderer, 255, 255, 255, 255);
    lay_out(text, columns, renderer, (SDL_Point){panel.x + MARGIN_X, panel.y + MARGIN_Y});
    SDL_RenderSetScale(renderer, 1, 1);
}

void overlay_free(void) {
    SDLTest_CleanupTextDrawing();
}
