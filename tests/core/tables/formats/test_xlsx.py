import io

import numpy as np
import openpyxl
import pandas as pd

from umrap_core.tables.write import frame_sheet, workbook


def test_many_counts_read_back_in_their_places():
    frame = pd.DataFrame(np.random.default_rng(0).integers(0, 101, (5, 40))).rename(columns=str)
    frame = frame.assign(cost=1234.5, option="<r>x</r>", on_front=True)
    data = workbook({"First": frame[["cost"]], "Wide": frame_sheet(frame, marked=[2])})
    read = pd.read_excel(io.BytesIO(data), "Wide")
    pd.testing.assert_frame_equal(read.assign(option=read.option.str.strip()), frame)
    sheet = openpyxl.load_workbook(io.BytesIO(data))["Wide"]
    assert [cell.value for cell in sheet[3]][:40] == frame.iloc[1, :40].tolist() and sheet["A4"].font.bold
