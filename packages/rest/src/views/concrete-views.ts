// DRF's nine concrete views. Each maps HTTP methods to actions.
import type { Reply } from '../../../core';
import { GenericAPIView } from './generic-api-view';

/** GET lists rows. */
export class ListAPIView<T = unknown> extends GenericAPIView<T> {
  protected get(): Promise<Reply> {
    return this.list();
  }
}

/** POST creates a row. */
export class CreateAPIView<T = unknown> extends GenericAPIView<T> {
  protected post(): Promise<Reply> {
    return this.create();
  }
}

/** GET lists rows, and POST creates one. */
export class ListCreateAPIView<T = unknown> extends CreateAPIView<T> {
  protected get(): Promise<Reply> {
    return this.list();
  }
}

/** GET shows a row. */
export class RetrieveAPIView<T = unknown> extends GenericAPIView<T> {
  protected get(): Promise<Reply> {
    return this.retrieve();
  }
}

/** PUT and PATCH change a row. */
export class UpdateAPIView<T = unknown> extends GenericAPIView<T> {
  protected put(): Promise<Reply> {
    return this.update();
  }

  protected patch(): Promise<Reply> {
    return this.partialUpdate();
  }
}

/** DELETE deletes a row. */
export class DestroyAPIView<T = unknown> extends GenericAPIView<T> {
  protected delete(): Promise<Reply> {
    return this.destroy();
  }
}

/** GET shows a row, and PUT and PATCH change it. */
export class RetrieveUpdateAPIView<T = unknown> extends UpdateAPIView<T> {
  protected get(): Promise<Reply> {
    return this.retrieve();
  }
}

/** GET shows a row, and DELETE deletes it. */
export class RetrieveDestroyAPIView<T = unknown> extends DestroyAPIView<T> {
  protected get(): Promise<Reply> {
    return this.retrieve();
  }
}

/** GET shows a row, PUT and PATCH change it, and DELETE deletes it. */
export class RetrieveUpdateDestroyAPIView<T = unknown> extends UpdateAPIView<T> {
  protected get(): Promise<Reply> {
    return this.retrieve();
  }

  protected delete(): Promise<Reply> {
    return this.destroy();
  }
}
