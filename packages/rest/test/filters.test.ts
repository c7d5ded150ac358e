import { IsIn } from 'class-validator';
import { ListAPIView } from 'express-cbv/rest';
import { serve } from '../../core/test/support/app';
import { serializerOf } from './support/api';

class Dish {
  @IsIn(['main', 'side']) course = 'main';
}

it('refuses a choice that does not exist, alone or in a list', async () => {
  const settings = { queryset: [new Dish()], serializerClass: serializerOf(['course']) };
  const app = serve((app) =>
    app.all('/', ListAPIView.asView({ ...settings, filterFields: { course: ['exact', 'in'] } })),
  );
  await app.get('/?course__in=main,side').expect(200, [{ course: 'main' }]);
  for (const query of ['course=soup', 'course__in=main,soup']) await app.get(`/?${query}`).expect(400);
});
