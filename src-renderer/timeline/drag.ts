const SLACK = 4;

export interface DragHandlers {
  /** `dx` and `dy` are from where it began. */
  move(event: PointerEvent, dx: number, dy: number): void;
  end?(): void;
  /** The pointer was let go without having moved. */
  click?(): void;
}

/** Follows a pointer from its `pointerdown` on. */
export function drag(start: PointerEvent, handlers: DragHandlers): void {
  if (start.button !== 0) return;
  const target = start.currentTarget as HTMLElement;
  const listening = new AbortController();
  const { signal } = listening;
  let moved = false;
  const onMove = (event: PointerEvent): void => {
    const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
    moved ||= Math.hypot(dx, dy) > SLACK;
    if (moved) handlers.move(event, dx, dy);
  };
  const onEnd = (): void => {
    listening.abort();
    if (moved) handlers.end?.();
    else handlers.click?.();
  };
  target.setPointerCapture(start.pointerId);
  target.addEventListener('pointermove', onMove, { signal });
  target.addEventListener('pointerup', onEnd, { signal });
  target.addEventListener('pointercancel', onEnd, { signal });
}
