document.currentScript.pixels = {
reference: {width: 8, height: 8, channels: 4, data: "eNpjYGD4z0ANjA7pLU8mBgCreU+x"},
actual: {width: 8, height: 8, channels: 3, data: "eNpjIAv8v45AtBAnHgAAJAUdYQ=="},
};
