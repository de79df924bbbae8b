from trunkline.offers.defined.editor import urls as editor
from trunkline.offers.defined.sheets import urls as sheets

urlpatterns = [*sheets.urlpatterns, *editor.urlpatterns]
