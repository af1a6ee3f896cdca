// Stands at `{{hookFile}}` in `tap.nodeArgs`. It has nothing to do: the runtime comes in through NODE_OPTIONS.
