/* Panels of text over the picture. */
#ifndef TOOLS_VIEW_OVERLAY_H
#define TOOLS_VIEW_OVERLAY_H

#include <SDL.h>

typedef enum OverlayPlace { OVERLAY_TOP, OVERLAY_MIDDLE, OVERLAY_BOTTOM } OverlayPlace;

/* Long lines wrap, and what the window cannot hold is left out. */
void overlay_draw(SDL_Renderer *renderer, OverlayPlace place, SDL_Color background, const char *text);
/* Call it before the renderer is destroyed. */
void overlay_free(void);

#endif
